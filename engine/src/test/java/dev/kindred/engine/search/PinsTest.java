package dev.kindred.engine.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.engine.budget.Cancellation;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.shard.Shard;
import dev.kindred.engine.shard.ShardRuntime;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ReleaseRequest;
import dev.kindred.proto.internal.ShardFetchRequest;
import dev.kindred.proto.internal.ShardPlan;
import dev.kindred.proto.internal.ShardQueryRequest;
import dev.kindred.proto.internal.ShardQueryResponse;
import dev.kindred.proto.internal.ShardView;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.routing.catalog.IndexMetadata;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32C;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When the phases pin a searcher, and that every way of ending lets go of it. */
class PinsTest {
    private static final long KEEP_ALIVE_MILLIS = 1_000;
    private static final IndexMetadata INDEX = IndexMetadata.standalone(
            "notes", IndexSettings.newBuilder().setRefreshIntervalMillis(-1).build(), Mapping.getDefaultInstance());
    private static final ShardView VIEW = ShardView.newBuilder()
            .setShard(INDEX.shardId(0).toRef())
            .setPinId("pin")
            .setKeepAliveMillis(KEEP_ALIVE_MILLIS)
            .build();

    private final ShardRuntime runtime = new ShardRuntime(4 << 20);
    private final MemoryBudget budget = new MemoryBudget(16 << 20);
    private final AtomicLong clockNanos = new AtomicLong();
    private final Pins pins = new Pins(budget, clockNanos::get);
    private Shard shard;
    private long logIndex;
    private int referencesAtRest;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        shard = Shard.open(folder, INDEX, runtime);
        shard.adopt(INDEX.toRecord());
        write("first");
    }

    @AfterEach
    void nothingIsLeftHeld() throws IOException {
        pins.close();
        assertThat(references()).isEqualTo(referencesAtRest);
        assertThat(budget.usedBytes()).isZero();
        shard.close();
        runtime.close();
    }

    @Test
    void aLoneShardAnswersInOneCallAndPinsNothing() throws IOException {
        ShardQueryResponse answer =
                query(VIEW, request(SearchRequest.newBuilder()).setAlone(true), Cancellation.NEVER);

        assertThat(answer.getRanking().getDocuments(0).getHit().getId()).isEqualTo("first");
        assertThat(pins.count()).isZero();
    }

    @Test
    void aFetchSeesWhatTheQuerySawAndThenLetsGo() throws IOException {
        ShardQueryRequest.Builder request = request(SearchRequest.newBuilder());
        ShardQueryResponse answer = query(VIEW, request, Cancellation.NEVER);
        write("first");
        ShardFetchRequest.Builder fetch = ShardFetchRequest.newBuilder()
                .setPlan(request.getPlan())
                .addAllDocuments(answer.getRanking().getDocumentsList())
                .setMaxBytes(1 << 20);
        fetch.getPlanBuilder().getSearchBuilder().getFetchBuilder().setVersion(true);

        try (OpenShard pinned = pins.open(VIEW);
                SearchAccount account = budget.open(Cancellation.NEVER)) {
            assertThat(pinned.fetch(fetch.build(), account).getHits(0).getVersion())
                    .isEqualTo(1);
        }
        assertThat(pins.count()).isZero();
    }

    @Test
    void aPinExpiresOnlyOnceNobodyHasUsedItForItsTime() throws IOException {
        query(
                VIEW,
                request(SearchRequest.newBuilder().setScrollKeepAliveMillis(KEEP_ALIVE_MILLIS)),
                Cancellation.NEVER);

        OpenShard slowPage = pins.open(VIEW);
        pass(5 * KEEP_ALIVE_MILLIS);
        slowPage.close();
        pass(KEEP_ALIVE_MILLIS);
        assertThat(pins.count()).isEqualTo(1);

        pass(1);
        assertThat(pins.count()).isZero();
        assertRefused(ErrorCode.SEARCH_CONTEXT_NOT_FOUND, () -> pins.open(VIEW));
    }

    @Test
    void aCancelledOrOversizedSearchPinsNothing() {
        Cancellation cancelled = () -> {
            throw new KindredException(ErrorCode.CANCELLED, "the caller left");
        };
        assertRefused(ErrorCode.CANCELLED, () -> query(VIEW, request(SearchRequest.newBuilder()), cancelled));
        assertRefused(
                ErrorCode.LIMIT_EXCEEDED,
                () -> query(
                        VIEW, request(SearchRequest.newBuilder()).setAlone(true).setMaxBytes(1), Cancellation.NEVER));

        assertThat(pins.count()).isZero();
    }

    @Test
    void scrollsAreLimitedButNeverKeepASearchFromRunning() throws IOException {
        ShardQueryRequest.Builder scroll =
                request(SearchRequest.newBuilder().setScrollKeepAliveMillis(KEEP_ALIVE_MILLIS));
        for (int i = 0; i < Pins.MAX_LASTING_PINS; i++) {
            query(VIEW.toBuilder().setPinId("scroll" + i).build(), scroll, Cancellation.NEVER);
        }

        assertRefused(ErrorCode.OVERLOADED, () -> query(VIEW, scroll, Cancellation.NEVER));
        assertThat(query(VIEW, request(SearchRequest.newBuilder()), Cancellation.NEVER)
                        .getPinned())
                .isTrue();
        assertThat(pins.release(ReleaseRequest.newBuilder().setAllScrolls(true).build()))
                .isEqualTo(Pins.MAX_LASTING_PINS);
        pins.release(INDEX.shardId(0));
        assertThat(pins.count()).isZero();
    }

    private static void assertRefused(ErrorCode code, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        KindredException.class, e -> assertThat(e.code()).isEqualTo(code));
    }

    private void pass(long millis) {
        clockNanos.addAndGet(TimeUnit.MILLISECONDS.toNanos(millis));
        pins.releaseExpired();
    }

    private static ShardQueryRequest.Builder request(SearchRequest.Builder search) {
        return ShardQueryRequest.newBuilder()
                .setPlan(ShardPlan.newBuilder().setSearch(search))
                .setMaxBytes(1 << 20);
    }

    private ShardQueryResponse query(ShardView view, ShardQueryRequest.Builder request, Cancellation cancellation)
            throws IOException {
        try (OpenShard open = pins.open(new SearchView(shard.acquire(), view, "node"));
                SearchAccount account = budget.open(cancellation)) {
            return open.query(request.setView(view).build(), account);
        }
    }

    private void write(String id) throws IOException {
        WriteBatch.Builder batch = WriteBatch.newBuilder();
        batch.addWritesBuilder().setId(id).getIndexBuilder().setSource(ByteString.copyFromUtf8("{}"));
        shard.apply(batch.build(), ++logIndex, 1, new CRC32C());
        shard.refresh();
        referencesAtRest = references();
    }

    private int references() {
        try (ShardSearcher latest = shard.acquire()) {
            return latest.searcher().getIndexReader().getRefCount();
        }
    }
}
