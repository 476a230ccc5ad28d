package dev.kindred.node.snapshots;

import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.node.data.LocalShards;
import dev.kindred.node.raft.Waits;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RepositoryClaim;
import dev.kindred.proto.internal.ShardSnapshotsGrpc;
import dev.kindred.proto.internal.StoreShardRequest;
import dev.kindred.proto.internal.StoredShard;
import dev.kindred.proto.v1.Acknowledged;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.time.BoundedWait;
import io.grpc.Context;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.AlreadyClosedException;

/** Stores the shards that this node leads in a repository. */
public final class ShardSnapshotsService extends ShardSnapshotsGrpc.ShardSnapshotsImplBase implements AutoCloseable {
    private static final int CONCURRENT_SHARDS = 2;

    private final LocalShards shards;
    private final SnapshotPaths paths;

    private final ExecutorService copiers = Executors.newFixedThreadPool(
            CONCURRENT_SHARDS,
            Thread.ofPlatform().name("snapshot-copier-", 0).daemon().factory());

    private volatile boolean closed;

    public ShardSnapshotsService(LocalShards shards, SnapshotPaths paths) {
        this.shards = shards;
        this.paths = paths;
    }

    @Override
    public void verify(RepositoryClaim request, StreamObserver<Acknowledged> observer) {
        Replies.reply(observer, RepositoryFolder.use(paths, request.getRepository(), repository -> {
            repository.requireFolder();
            if (!request.getClaim().isEmpty()
                    && !repository.claims().named(request.getClaim()).exists()) {
                throw new IOException("its folder is not the one that the other nodes see");
            }
            return Acknowledged.getDefaultInstance();
        }));
    }

    @Override
    public void store(StoreShardRequest request, StreamObserver<StoredShard> observer) {
        Callable<StoredShard> work = () -> RepositoryFolder.use(
                paths,
                request.getTarget().getRepository(),
                repository -> store(
                        ShardId.of(request.getShard()),
                        repository,
                        repository.claims().named(request.getTarget().getClaim())));
        try {
            Replies.reply(observer, Waits.await(copiers.submit(Context.current().wrap(work))));
        } catch (RejectedExecutionException e) {
            throw stopping();
        }
    }

    @Override
    public void close() {
        closed = true;
        copiers.close();
    }

    private StoredShard store(ShardId id, RepositoryFolder repository, Claim claim) throws IOException {
        checkWanted(claim);
        try (Blobs blobs = repository.openBlobs();
                PinnedCommit commit = shards.pinLatest(id)) {
            return blobs.store(commit.directory(), commit.files(), () -> checkWanted(claim));
        } catch (CorruptIndexException e) {
            shards.suspect(id);
            throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy is damaged: " + e.getMessage(), e);
        } catch (AlreadyClosedException e) {
            throw new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy was closed during the snapshot", e);
        }
    }

    private void checkWanted(Claim claim) {
        if (closed) {
            throw stopping();
        }
        BoundedWait.checkCaller();
        claim.check();
    }

    private static KindredException stopping() {
        return new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the node is stopping");
    }
}
