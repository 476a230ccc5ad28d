package dev.kindred.node.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.RememberedBatches;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.Failure;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BatchMemoryTest {
    private final Random random = new Random(7);
    private BatchMemory memory = new BatchMemory();

    @Test
    void aRetryGetsTheFirstResultsEvenAfterARestart() throws IOException {
        Map<WriteBatch, WriteBatchResult> applied = new LinkedHashMap<>();
        for (int sequence = 0; sequence < 50; sequence++) {
            WriteBatch batch = batch(sequence % 3, sequence, 0);
            applied.put(batch, randomResults(random.nextInt(40)));
            apply(batch, applied.get(batch));
        }
        memory = BatchMemory.of(memory.toRecord());

        for (Map.Entry<WriteBatch, WriteBatchResult> entry : applied.entrySet()) {
            assertThat(memory.recall(entry.getKey())).contains(entry.getValue());
        }
    }

    @Test
    void itStaysBoundedAndRefusesWhatItHasForgotten() throws IOException {
        for (int sequence = 0; sequence < 2 * BatchMemory.MAX_BATCHES; sequence++) {
            apply(batch(1, sequence, 0), randomResults(5));
        }
        RememberedBatches stored = memory.toRecord();
        memory = BatchMemory.of(stored);

        assertThat(stored.getBatchesCount()).isEqualTo(BatchMemory.MAX_BATCHES);
        assertThat(stored.getBatchesList().stream()
                        .mapToInt(batch -> batch.getResults().size())
                        .sum())
                .isLessThanOrEqualTo(BatchMemory.MAX_RESULT_BYTES);
        for (int sequence : List.of(0, BatchMemory.MAX_BATCHES - 1, BatchMemory.MAX_BATCHES)) {
            assertThatThrownBy(() -> memory.recall(batch(1, sequence, 0))).hasMessageContaining("retried too late");
        }
        assertThat(memory.recall(batch(2, 0, 0)))
                .as("another coordinator's first batch")
                .isEmpty();
    }

    @Test
    void oldBatchesMakeWayButALaggingClockIsNotRefused() throws IOException {
        for (int sequence = 0; sequence < 2 * BatchMemory.MIN_BATCHES; sequence++) {
            apply(batch(1, sequence, 0), randomResults(1));
        }
        apply(batch(2, 0, 10 * BatchMemory.KEEP_MILLIS), randomResults(1));

        assertThat(memory.toRecord().getBatchesCount()).isEqualTo(BatchMemory.MIN_BATCHES);
        assertThat(memory.recall(batch(1, 2 * BatchMemory.MIN_BATCHES, 0))).isEmpty();
    }

    @Test
    void aPlainBulkCostsAFewBytes() throws IOException {
        WriteBatchResult.Builder results = WriteBatchResult.newBuilder();
        for (int seqNo = 0; seqNo < 10_000; seqNo++) {
            results.addResults(ShardWriteResult.newBuilder()
                    .setVersion(1)
                    .setPrimaryTerm(3)
                    .setSeqNo(seqNo));
        }
        apply(batch(1, 1, 0), results.build());

        assertThat(memory.toRecord().getSerializedSize()).isLessThan(64);
        assertThat(memory.recall(batch(1, 1, 0))).contains(results.build());
    }

    private void apply(WriteBatch batch, WriteBatchResult result) throws IOException {
        assertThat(memory.recall(batch)).isEmpty();
        memory.remember(batch);
        memory.rememberResult(batch, result);
    }

    private WriteBatchResult randomResults(int count) {
        WriteBatchResult.Builder results = WriteBatchResult.newBuilder();
        for (long seqNo = random.nextInt(1 << 30); results.getResultsCount() < count; ) {
            results.addResults(
                    random.nextInt(4) == 0
                            ? ShardWriteResult.newBuilder()
                                    .setFailure(Failure.newBuilder().setReason("refused"))
                            : ShardWriteResult.newBuilder()
                                    .setVersion(1 + random.nextInt(2))
                                    .setSeqNo(seqNo++));
        }
        return results.build();
    }

    private static WriteBatch batch(long origin, long sequence, long timestampMillis) {
        ByteBuffer id =
                ByteBuffer.allocate(16).putLong(origin).putLong(sequence).flip();
        return WriteBatch.newBuilder()
                .setRequestId(ByteString.copyFrom(id))
                .setTimestampMillis(timestampMillis)
                .build();
    }
}
