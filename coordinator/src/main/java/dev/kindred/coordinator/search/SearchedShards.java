package dev.kindred.coordinator.search;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.Preference;
import dev.kindred.coordinator.cluster.Served;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ReleaseRequest;
import dev.kindred.proto.internal.ShardSearchGrpc;
import dev.kindred.proto.internal.ShardSearchGrpc.ShardSearchBlockingStub;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import io.grpc.Channel;
import io.grpc.Context;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The shards of one request: calls them, keeps track of those that failed, and releases their pins. */
final class SearchedShards {
    private static final Logger LOG = LoggerFactory.getLogger(SearchedShards.class);

    private final Cluster cluster;
    private final String pinId;
    private final List<SearchedShard> shards;
    private final Preference preference;
    private final boolean allowPartial;
    private boolean lostPin;

    /** What a shard answered. */
    record Answer<T>(SearchedShard shard, T value) {}

    SearchedShards(
            Cluster cluster, String pinId, List<SearchedShard> shards, Preference preference, boolean allowPartial) {
        this.cluster = cluster;
        this.pinId = pinId;
        this.shards = shards;
        this.preference = preference;
        this.allowPartial = allowPartial;
    }

    String pinId() {
        return pinId;
    }

    List<SearchedShard> all() {
        return shards;
    }

    /** The shards that have not failed. */
    List<SearchedShard> live() {
        return shards.stream().filter(shard -> shard.failure() == null).toList();
    }

    List<IndexMetadata> indices() {
        return shards.stream().map(SearchedShard::index).distinct().toList();
    }

    /** The same request, on some of its shards. */
    SearchedShards narrowedTo(Predicate<SearchedShard> wanted) {
        return new SearchedShards(cluster, pinId, shards.stream().filter(wanted).toList(), preference, allowPartial);
    }

    /** Whether a copy failed between two phases, so that a new search, on other copies, may well succeed. */
    boolean lostPin() {
        return lostPin;
    }

    /**
     * Calls shards side by side: a pinned one on its node, any other on whichever copy answers.
     *
     * @return the answers, in order; where partial results are allowed, without those of shards that failed
     */
    <T> List<Answer<T>> call(List<SearchedShard> some, BiFunction<SearchedShard, ShardSearchBlockingStub, T> call) {
        List<Outcome<T>> outcomes = Scatter.each(some, shard -> callOne(shard, call));
        List<Answer<T>> answers = new ArrayList<>(some.size());
        for (int i = 0; i < some.size(); i++) {
            switch (outcomes.get(i)) {
                case Outcome.Success<T> success -> answers.add(new Answer<>(some.get(i), success.value()));
                case Outcome.Failed<T> failed -> fail(some.get(i), failed.failure());
            }
        }
        if (answers.size() < some.size()) {
            throwUnlessTolerable();
        }
        return answers;
    }

    ShardCounts counts() {
        ShardCounts.Builder counts = ShardCounts.newBuilder().setTotal(shards.size());
        for (SearchedShard shard : shards) {
            KindredException failure = shard.failure();
            if (failure != null) {
                counts.addFailuresBuilder()
                        .setIndex(shard.index().name())
                        .setShard(shard.id().shard())
                        .setFailure(failure.failure());
            }
        }
        return counts.setSuccessful(shards.size() - counts.getFailuresCount()).build();
    }

    /**
     * Releases the pins that nodes still hold. It blocks only if no background thread is free, and ignores the
     * request's cancellation. A pin that it cannot reach expires.
     */
    void releasePins() {
        Set<String> nodeIds = new HashSet<>();
        for (SearchedShard shard : shards) {
            if (shard.isPinned() && nodeIds.add(shard.nodeId())) {
                Runnable release = Context.ROOT.wrap(() -> release(shard.nodeId()));
                if (!Background.tryStart(release)) {
                    release.run();
                }
            }
        }
    }

    private void release(String nodeId) {
        ReleaseRequest release = ReleaseRequest.newBuilder().addPinIds(pinId).build();
        try {
            cluster.onNode(
                    nodeId, channel -> ShardSearchGrpc.newBlockingStub(channel).release(release));
        } catch (KindredException e) {
            LOG.debug("Could not release the pins of a search on node {}: {}", nodeId, e.reason());
        }
    }

    private <T> T callOne(SearchedShard shard, BiFunction<SearchedShard, ShardSearchBlockingStub, T> call) {
        Function<Channel, T> onChannel = channel -> call.apply(shard, ShardSearchGrpc.newBlockingStub(channel));
        if (shard.isPinned()) {
            if (!cluster.view().current().isAlive(shard.nodeId())) {
                throw new KindredException(
                        ErrorCode.SEARCH_CONTEXT_NOT_FOUND,
                        "the node that held the search context has left the cluster");
            }
            return cluster.onNode(shard.nodeId(), onChannel);
        }
        Served<T> served = cluster.onAnyCopy(shard.id(), preference, onChannel);
        shard.servedBy(served.nodeId());
        return served.value();
    }

    private void fail(SearchedShard shard, KindredException failure) {
        shard.fail(failure);
        lostPin |= shard.isPinned()
                && switch (failure.code()) {
                    case NODE_UNAVAILABLE, SHARD_UNAVAILABLE, SEARCH_CONTEXT_NOT_FOUND -> true;
                    default -> false;
                };
    }

    private void throwUnlessTolerable() {
        boolean tolerable =
                allowPartial && !live().isEmpty() && !Context.current().isCancelled();
        if (!tolerable) {
            // Report any other failure before OVERLOADED. A search that is too large for one shard may have taken the
            // memory that the others lacked, and OVERLOADED would invite a retry that cannot succeed.
            throw shards.stream()
                    .map(SearchedShard::failure)
                    .filter(Objects::nonNull)
                    .min(Comparator.comparing(failure -> failure.code() == ErrorCode.OVERLOADED))
                    .orElseThrow();
        }
    }
}
