package dev.kindred.engine.shard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.SourceFilter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.stream.IntStream;
import java.util.zip.Adler32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.apache.lucene.util.IOUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What batches hold is bounded for the node, and not for each shard. */
class NodeMemoryTest {
    private static final int INDEXING_BYTES = 4 << 20;
    private static final String BODY = "x".repeat(100_000);

    @TempDir
    Path folder;

    @Test
    void manyShardsThatRewriteAtOnceShareOneBound() throws Exception {
        List<Shard> shards = new ArrayList<>();
        LongAccumulator peak = new LongAccumulator(Math::max, 0);
        try (ShardRuntime runtime = new ShardRuntime(INDEXING_BYTES, 2);
                ExecutorService appliers = Executors.newCachedThreadPool()) {
            // This is called while a batch still holds all that it has buffered.
            Checksum sampler = new Adler32() {
                @Override
                public void update(byte[] bytes, int offset, int length) {
                    peak.accumulate(runtime.bufferMemory().usedBytes());
                }
            };
            List<Callable<WriteBatchResult>> work = new ArrayList<>();
            for (int n = 0; n < 12; n++) {
                Shard shard = open("shard" + n, runtime);
                shards.add(shard);
                work.add(() -> shard.apply(updates(20, false), 2, 1, sampler));
            }
            for (Future<WriteBatchResult> applied : appliers.invokeAll(work)) {
                assertThat(applied.get().getResultsList().getLast().getVersion())
                        .isEqualTo(21);
            }
            // Unbounded, they would hold 24 MB. Each shard may keep 128 KB, and a few documents are under way.
            assertThat(peak.get()).isBetween(1L, 3L * INDEXING_BYTES);
            IOUtils.close(shards);
            assertThat(runtime.bufferMemory().usedBytes()).isZero();
        }
    }

    @Test
    void largeReturnedSourcesAreKeptOnlyForWhoeverWaits() throws IOException {
        WriteBatch batch = updates(30, true);
        try (ShardRuntime runtime = new ShardRuntime(INDEXING_BYTES);
                Shard leader = open("leader", runtime);
                Shard follower = open("follower", runtime)) {
            WriteBatchResult applied = follower.apply(batch, 2, 1, new CRC32C());
            assertThat(applied.getResultsList())
                    .filteredOn(ShardWriteResult::hasSource)
                    .hasSize(2);
            try (ReturnedSources sources = leader.awaitSources(batch)) {
                assertThat(leader.apply(batch, 2, 1, new CRC32C())).isEqualTo(applied);
                assertThat(sources.complete(applied).getResultsList())
                        .extracting(result -> result.getSource().toStringUtf8())
                        .isEqualTo(IntStream.range(0, 30)
                                .mapToObj(n -> "{\"body\":\"" + BODY + "\",\"n\":" + n + "}")
                                .toList());
                assertThat(runtime.returnedSourcesRoom().freeBytes().availablePermits())
                        .isZero();
            }
            assertThat(runtime.returnedSourcesRoom().freeBytes().availablePermits())
                    .isEqualTo(INDEXING_BYTES / 2);
            try (ReturnedSources tooLate = leader.awaitSources(batch)) {
                assertThatThrownBy(() -> tooLate.complete(applied)).hasMessageContaining("no longer at hand");
            }
        }
    }

    private Shard open(String name, ShardRuntime runtime) throws IOException {
        Shard shard = Farms.open(folder.resolve(name), runtime);
        shard.apply(Farms.batch(1, List.of(Farms.index("a", "{\"body\":\"" + BODY + "\"}"))), 1, 1, new CRC32C());
        return shard;
    }

    private static WriteBatch updates(int count, boolean returnSources) {
        WriteBatch.Builder batch = WriteBatch.newBuilder().setRequestId(ByteString.copyFromUtf8("request"));
        for (int n = 0; n < count; n++) {
            ShardWrite.Builder write = Farms.update("a", "{\"n\":" + n + "}").toBuilder();
            if (returnSources) {
                write.getUpdateBuilder().setReturnSource(SourceFilter.getDefaultInstance());
            }
            batch.addWrites(write);
        }
        return batch.build();
    }
}
