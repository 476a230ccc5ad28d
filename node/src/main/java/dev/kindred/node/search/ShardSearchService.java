package dev.kindred.node.search;

import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.query.QueryLimits;
import dev.kindred.engine.search.OpenShard;
import dev.kindred.engine.search.Pins;
import dev.kindred.engine.search.SearchView;
import dev.kindred.node.data.LocalShards;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.PinResponse;
import dev.kindred.proto.internal.ReleaseRequest;
import dev.kindred.proto.internal.ReleaseResponse;
import dev.kindred.proto.internal.ScoringStatistics;
import dev.kindred.proto.internal.ShardExplainRequest;
import dev.kindred.proto.internal.ShardFetchRequest;
import dev.kindred.proto.internal.ShardFetchResponse;
import dev.kindred.proto.internal.ShardQueryRequest;
import dev.kindred.proto.internal.ShardQueryResponse;
import dev.kindred.proto.internal.ShardSearchGrpc;
import dev.kindred.proto.internal.ShardTermsRequest;
import dev.kindred.proto.internal.ShardValidateRequest;
import dev.kindred.proto.internal.ShardView;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.ExplainResponse;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.QueryValidation;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.AlreadyClosedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs each phase on the calling thread, once it has a turn in the pool, under an account of the memory budget. */
public final class ShardSearchService extends ShardSearchGrpc.ShardSearchImplBase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ShardSearchService.class);
    private static final Duration EXPIRY_INTERVAL = Duration.ofSeconds(1);

    private final LocalShards shards;
    private final MemoryBudget budget;
    private final Pins pins;
    private final SearchPool pool = SearchPool.ofProcessors();
    private final JoinTally joins = new JoinTally();
    private final Thread expiry;

    @FunctionalInterface
    private interface Phase<R> {
        R run(OpenShard shard, SearchAccount account) throws IOException;
    }

    public ShardSearchService(LocalShards shards, MemoryBudget budget, MonotonicClock clock) {
        this.shards = shards;
        this.budget = budget;
        this.pins = new Pins(budget, clock::nanos);
        shards.onClosed(pins::release);
        this.expiry = Thread.ofPlatform().daemon().name("pin-expiry").start(this::expirePins);
    }

    public SearchPool pool() {
        return pool;
    }

    public JoinTally joins() {
        return joins;
    }

    /** How many searchers are pinned, for searches under way, scrolls and points in time. */
    public int pinCount() {
        return pins.count();
    }

    @Override
    public void pin(ShardView view, StreamObserver<PinResponse> observer) {
        Replies.reply(observer, run(view, false, OpenShard::pinPointInTime));
    }

    @Override
    public void statistics(ShardQueryRequest request, StreamObserver<ScoringStatistics> observer) {
        Replies.reply(
                observer,
                run(request.getView(), false, (shard, account) -> shard.statistics(request.getPlan(), account)));
    }

    @Override
    public void query(ShardQueryRequest request, StreamObserver<ShardQueryResponse> observer) {
        ShardQueryResponse response = run(request.getView(), false, (shard, account) -> shard.query(request, account));
        if (response.hasTopChildren()) {
            joins.addRound(request.getPlan().getTopChildrenRound());
        }
        Replies.reply(observer, response);
    }

    @Override
    public void fetch(ShardFetchRequest request, StreamObserver<ShardFetchResponse> observer) {
        Replies.reply(observer, run(request.getView(), true, (shard, account) -> shard.fetch(request, account)));
    }

    @Override
    public void release(ReleaseRequest request, StreamObserver<ReleaseResponse> observer) {
        Replies.reply(
                observer,
                ReleaseResponse.newBuilder().setFreed(pins.release(request)).build());
    }

    @Override
    public void terms(ShardTermsRequest request, StreamObserver<PackedTerms> observer) {
        Replies.reply(observer, run(request.getView(), false, (shard, account) -> shard.terms(request, account)));
    }

    @Override
    public void explain(ShardExplainRequest request, StreamObserver<ExplainResponse> observer) {
        Replies.reply(observer, run(request.getView(), false, (shard, account) -> shard.explain(request, account)));
    }

    @Override
    public void validate(ShardValidateRequest request, StreamObserver<QueryValidation> observer) {
        Replies.reply(observer, run(request.getView(), false, (shard, account) -> shard.validate(request, account)));
    }

    @Override
    public void close() {
        expiry.interrupt();
        pins.close();
    }

    @SuppressWarnings("try") // the turn is held, not used
    private <R> R run(ShardView view, boolean finishing, Phase<R> phase) {
        ShardId id = ShardId.of(view.getShard());
        // Opening may wait for the copy to catch up, which must not cost others a turn.
        try (OpenShard shard = open(id, view)) {
            try (SearchPool.Turn turn = pool.enter(finishing);
                    SearchAccount account = budget.open(new CallCancellation(), searchIdOf(view))) {
                try {
                    return phase.run(shard, account);
                } finally {
                    joins.add(account.joinWork());
                }
            } catch (IOException | RuntimeException e) {
                throw categorize(e, id).inIndex(shard.indexName());
            }
        }
    }

    /** Many searches may share the pin of a point in time, so only a new pin's id is known to name one search. */
    private static String searchIdOf(ShardView view) {
        return view.getPinned() ? "" : view.getPinId();
    }

    private OpenShard open(ShardId id, ShardView view) {
        return view.getPinned()
                ? pins.open(view)
                : pins.open(new SearchView(shards.acquire(id, view.getIndexVersion()), view, shards.nodeId()));
    }

    private KindredException categorize(Exception failure, ShardId id) {
        return switch (failure) {
            case KindredException known -> known;
            case IndexSearcher.TooManyClauses ignored -> QueryLimits.tooManyClauses();
            case AlreadyClosedException closed ->
                new KindredException(ErrorCode.SHARD_UNAVAILABLE, "the copy was closed during the search", closed);
            default -> {
                LOG.warn("A search of shard {} failed", id, failure);
                shards.suspect(id);
                yield Statuses.toException(failure);
            }
        };
    }

    private void expirePins() {
        try {
            while (true) {
                Thread.sleep(EXPIRY_INTERVAL);
                try {
                    pins.releaseExpired();
                } catch (UncheckedIOException e) {
                    LOG.warn("Could not close an expired searcher", e);
                }
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
    }
}
