package dev.kindred.node.snapshots;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.internal.RepositoryClaim;
import dev.kindred.proto.internal.ShardSnapshotsGrpc;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.Acknowledged;
import dev.kindred.proto.v1.CreateSnapshotRequest;
import dev.kindred.proto.v1.DeleteRepositoryRequest;
import dev.kindred.proto.v1.DeleteSnapshotsRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GetRepositoriesRequest;
import dev.kindred.proto.v1.GetRepositoriesResponse;
import dev.kindred.proto.v1.GetSnapshotsRequest;
import dev.kindred.proto.v1.GetSnapshotsResponse;
import dev.kindred.proto.v1.PutRepositoryRequest;
import dev.kindred.proto.v1.RestoreSnapshotRequest;
import dev.kindred.proto.v1.RestoreSnapshotResponse;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotRepository;
import dev.kindred.proto.v1.SnapshotState;
import dev.kindred.proto.v1.SnapshotsGrpc;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.runtime.threads.Scatter;
import io.grpc.Context;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.apache.lucene.util.IOFunction;

/** The public service. It keeps manifests itself, and leaves the files of shards to the data nodes. */
public final class SnapshotsService extends SnapshotsGrpc.SnapshotsImplBase implements AutoCloseable {
    private static final int MAX_RUNNING = 8;
    private static final int MAX_NAMES = 1_000;
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(3);
    private static final String RUNNING = "_current";

    private final Cluster cluster;
    private final SnapshotPaths paths;
    private final Restores restores;
    private final Semaphore turns = new Semaphore(MAX_RUNNING);

    /** Snapshots run in this context and not in those of their calls, which may end sooner. */
    private final Context.CancellableContext lifetime = Context.ROOT.withCancellation();

    public SnapshotsService(Cluster cluster, SnapshotPaths paths) {
        this.cluster = cluster;
        this.paths = paths;
        this.restores = new Restores(cluster);
    }

    @Override
    public void putRepository(PutRepositoryRequest request, StreamObserver<Acknowledged> observer) {
        CatalogChange change = CatalogChange.newBuilder()
                .setPutRepository(request.getRepository())
                .build();
        // Tried here first, so that a refused request makes no folder.
        var unused = cluster.state().catalog().apply(change);
        Replies.reply(observer, RepositoryFolder.use(paths, request.getRepository(), repository -> {
            if (!request.getSkipVerification()) {
                verify(repository);
            }
            return submit(change);
        }));
    }

    @Override
    public void getRepositories(GetRepositoriesRequest request, StreamObserver<GetRepositoriesResponse> observer) {
        Catalog catalog = cluster.state().catalog();
        List<String> patterns = patterns(request.getNamesList());
        patterns.stream().filter(name -> !Wildcards.isPattern(name)).forEach(catalog::repository);
        List<SnapshotRepository> found = catalog.repositories().stream()
                .filter(repository -> Wildcards.matchesAny(patterns, repository.getName()))
                .toList();
        Replies.reply(
                observer,
                GetRepositoriesResponse.newBuilder().addAllRepositories(found).build());
    }

    @Override
    public void deleteRepository(DeleteRepositoryRequest request, StreamObserver<Acknowledged> observer) {
        Replies.reply(
                observer,
                submit(CatalogChange.newBuilder().setDeleteRepository(request).build()));
    }

    @Override
    public void createSnapshot(CreateSnapshotRequest request, StreamObserver<SnapshotDescription> observer) {
        SnapshotRun run = begin(request);
        FutureTask<SnapshotDescription> taken = new FutureTask<>(lifetime.wrap(() -> {
            try {
                return run.finish();
            } finally {
                turns.release();
            }
        }));
        Thread.ofPlatform().name("snapshot").daemon().start(taken);
        Replies.reply(observer, request.getWaitForCompletion() ? Waits.await(taken) : run.begun());
    }

    @Override
    public void getSnapshots(GetSnapshotsRequest request, StreamObserver<GetSnapshotsResponse> observer) {
        List<SnapshotDescription> found = use(
                request.getRepository(),
                repository -> find(repository, request.getNamesList(), request.getIgnoreUnavailable()));
        Replies.reply(
                observer,
                GetSnapshotsResponse.newBuilder().addAllSnapshots(found).build());
    }

    @Override
    public void deleteSnapshots(DeleteSnapshotsRequest request, StreamObserver<Acknowledged> observer) {
        if (request.getNamesCount() == 0) {
            throw KindredException.illegalArgument("the request names no snapshot");
        }
        Replies.reply(observer, use(request.getRepository(), repository -> {
            repository.prepareToWrite();
            List<SnapshotDescription> doomed = find(repository, request.getNamesList(), false);
            doomed.forEach(this::checkDeletable);
            for (SnapshotDescription snapshot : doomed) {
                repository.delete(snapshot.getName());
            }
            repository.sweep();
            return Acknowledged.getDefaultInstance();
        }));
    }

    @Override
    public void restoreSnapshot(RestoreSnapshotRequest request, StreamObserver<RestoreSnapshotResponse> observer) {
        Replies.reply(observer, use(request.getRepository(), repository -> restores.restore(repository, request)));
    }

    /** Fails the snapshots that are running, and gives them a moment to record that. */
    @Override
    public void close() {
        lifetime.cancel(null);
        var unused = Uninterruptibles.tryAcquireUninterruptibly(turns, MAX_RUNNING, STOP_TIMEOUT);
    }

    private <T> T use(String repository, IOFunction<RepositoryFolder, T> work) {
        return RepositoryFolder.use(paths, cluster.state().catalog().repository(repository), work);
    }

    private Acknowledged submit(CatalogChange change) {
        cluster.submit(change);
        return Acknowledged.getDefaultInstance();
    }

    private SnapshotRun begin(CreateSnapshotRequest request) {
        if (!turns.tryAcquire()) {
            throw new KindredException(
                    ErrorCode.OVERLOADED, "this node is already taking " + MAX_RUNNING + " snapshots; retry later");
        }
        try {
            return use(request.getRepository(), repository -> new SnapshotRun(cluster, repository, request));
        } catch (RuntimeException e) {
            turns.release();
            throw e;
        }
    }

    private void verify(RepositoryFolder repository) throws IOException {
        RepositoryClaim.Builder sign = RepositoryClaim.newBuilder().setRepository(repository.settings());
        if (repository.settings().getReadOnly()) {
            repository.requireFolder();
            verifyOnDataNodes(sign.build());
            return;
        }
        repository.prepareToWrite();
        try (HeldClaim held = repository.claims().take(Claim.Purpose.CHECK, "sharing", new byte[0])) {
            verifyOnDataNodes(sign.setClaim(held.claim().name()).build());
        }
    }

    private void verifyOnDataNodes(RepositoryClaim sign) {
        Scatter.all(
                cluster.state().liveNodes().stream()
                        .filter(ClusterMember::holdsData)
                        .toList(),
                node -> {
                    try {
                        return cluster.onNode(
                                node.id(),
                                channel -> ShardSnapshotsGrpc.newBlockingStub(channel)
                                        .verify(sign));
                    } catch (KindredException e) {
                        throw new KindredException(e.code(), "on the node [" + node.name() + "], " + e.reason(), e);
                    }
                });
    }

    private void checkDeletable(SnapshotDescription snapshot) {
        if (snapshot.getState() == SnapshotState.SNAPSHOT_STATE_INCOMPATIBLE) {
            throw new KindredException(ErrorCode.UNSUPPORTED, snapshot.getReason());
        }
        restores.checkNotRestoring(snapshot);
    }

    private static List<SnapshotDescription> find(RepositoryFolder repository, List<String> names, boolean skipMissing)
            throws IOException {
        List<String> patterns = patterns(names);
        boolean running = patterns.contains(RUNNING);
        List<SnapshotDescription> found =
                repository.describe(name -> running || Wildcards.matchesAny(patterns, name)).stream()
                        .filter(snapshot -> snapshot.getState() == SnapshotState.SNAPSHOT_STATE_IN_PROGRESS
                                || Wildcards.matchesAny(patterns, snapshot.getName()))
                        .sorted(Comparator.comparingLong(SnapshotDescription::getStartEpochMillis)
                                .thenComparing(SnapshotDescription::getName))
                        .toList();
        for (String name : patterns) {
            boolean required = !skipMissing && !Wildcards.isPattern(name) && !name.equals(RUNNING);
            if (required
                    && found.stream().noneMatch(snapshot -> snapshot.getName().equals(name))) {
                throw Manifests.notFound(name);
            }
        }
        return found;
    }

    private static List<String> patterns(List<String> names) {
        if (names.size() > MAX_NAMES) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "a request may give at most " + MAX_NAMES + " names");
        }
        return names.isEmpty() || names.contains("_all") ? List.of("*") : names;
    }
}
