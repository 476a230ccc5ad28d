package dev.kindred.node.data;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.node.files.Formats;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ForgottenBatches;
import dev.kindred.proto.internal.RememberedBatch;
import dev.kindred.proto.internal.RememberedBatches;
import dev.kindred.proto.internal.ResultRun;
import dev.kindred.proto.internal.ResultRuns;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;

/**
 * The batches that a shard applied last, so that a retry gets the first answer instead of being applied again.
 *
 * <p>It changes only with the log, so it is the same on every copy. It is bounded, but forgetting is safe: a request id
 * is a coordinator process and a counter, and a batch at or below the highest counter forgotten is refused.
 */
final class BatchMemory {
    static final int MAX_BATCHES = 16_384;

    /** This many are kept however old they are. */
    static final int MIN_BATCHES = 1_024;

    /** Twice the time for which a coordinator retries. */
    static final long KEEP_MILLIS = 60_000;

    static final int MAX_RESULT_BYTES = 512 * 1024;
    private static final int MAX_ORIGINS = 1_024;
    private static final int FORMAT = 1;

    private final SequencedMap<RequestId, Long> timestamps = new LinkedHashMap<>();
    private final SequencedMap<RequestId, ByteString> results = new LinkedHashMap<>();
    private final SequencedMap<Long, Long> forgottenUpTo = new LinkedHashMap<>();
    private long resultBytes;

    record RequestId(long origin, long sequence) {
        static RequestId of(WriteBatch batch) {
            if (batch.getRequestId().size() != 2 * Long.BYTES) {
                throw KindredException.illegalArgument("a batch needs a request id of 16 bytes");
            }
            ByteBuffer bytes = batch.getRequestId().asReadOnlyByteBuffer();
            return new RequestId(bytes.getLong(), bytes.getLong());
        }
    }

    static BatchMemory of(RememberedBatches stored) throws IOException {
        Formats.requireKnown("the shard's record of requests", stored.getFormat(), FORMAT);
        BatchMemory memory = new BatchMemory();
        for (RememberedBatch batch : stored.getBatchesList()) {
            RequestId id = new RequestId(batch.getOrigin(), batch.getSequence());
            memory.timestamps.put(id, batch.getTimestampMillis());
            if (batch.hasResults()) {
                memory.keepResults(id, batch.getResults());
            }
        }
        stored.getForgottenList()
                .forEach(forgotten -> memory.forgottenUpTo.put(forgotten.getOrigin(), forgotten.getSequence()));
        return memory;
    }

    RememberedBatches toRecord() {
        RememberedBatches.Builder stored = RememberedBatches.newBuilder().setFormat(FORMAT);
        timestamps.forEach((id, timestampMillis) -> {
            RememberedBatch.Builder batch = RememberedBatch.newBuilder()
                    .setOrigin(id.origin())
                    .setSequence(id.sequence())
                    .setTimestampMillis(timestampMillis);
            Optional.ofNullable(results.get(id)).ifPresent(batch::setResults);
            stored.addBatches(batch);
        });
        forgottenUpTo.forEach((origin, sequence) -> stored.addForgotten(
                ForgottenBatches.newBuilder().setOrigin(origin).setSequence(sequence)));
        return stored.build();
    }

    /**
     * The results that a batch had, or empty if it is new.
     *
     * @throws KindredException if the batch may have been applied, but its results are no longer known
     */
    Optional<WriteBatchResult> recall(WriteBatch batch) throws InvalidProtocolBufferException {
        RequestId id = RequestId.of(batch);
        ByteString known = results.get(id);
        if (known != null) {
            return Optional.of(expand(ResultRuns.parseFrom(known)));
        }
        Long forgotten = forgottenUpTo.get(id.origin());
        if (timestamps.containsKey(id) || (forgotten != null && id.sequence() <= forgotten)) {
            throw new KindredException(
                    ErrorCode.TIMED_OUT,
                    "the write was retried too late to learn its outcome; it was applied once or not at all");
        }
        return Optional.empty();
    }

    /** Notes a batch that is about to be applied. */
    void remember(WriteBatch batch) {
        timestamps.put(RequestId.of(batch), batch.getTimestampMillis());
        while (timestamps.size() > MAX_BATCHES
                || (timestamps.size() > MIN_BATCHES
                        && timestamps.firstEntry().getValue() < batch.getTimestampMillis() - KEEP_MILLIS)) {
            forget(timestamps.pollFirstEntry().getKey());
        }
    }

    void rememberResult(WriteBatch batch, WriteBatchResult result) {
        ResultRuns runs = compress(result);
        if (runs.getSerializedSize() <= MAX_RESULT_BYTES / 2) {
            keepResults(RequestId.of(batch), runs.toByteString());
        }
    }

    private void keepResults(RequestId id, ByteString runs) {
        results.put(id, runs);
        resultBytes += runs.size();
        while (resultBytes > MAX_RESULT_BYTES) {
            resultBytes -= results.pollFirstEntry().getValue().size();
        }
    }

    private void forget(RequestId id) {
        ByteString dropped = results.remove(id);
        resultBytes -= dropped == null ? 0 : dropped.size();
        forgottenUpTo.putLast(
                id.origin(), Math.max(id.sequence(), forgottenUpTo.getOrDefault(id.origin(), Long.MIN_VALUE)));
        if (forgottenUpTo.size() > MAX_ORIGINS) {
            forgottenUpTo.pollFirstEntry();
        }
    }

    private static ResultRuns compress(WriteBatchResult result) {
        ResultRuns.Builder runs = ResultRuns.newBuilder();
        List<ShardWriteResult> all = result.getResultsList();
        for (int start = 0, end; start < all.size(); start = end) {
            end = start + 1;
            while (end < all.size() && all.get(end).equals(successorOf(all.get(end - 1)))) {
                end++;
            }
            runs.addRuns(ResultRun.newBuilder().setFirst(all.get(start)).setRepeats(end - start - 1));
        }
        return runs.build();
    }

    private static WriteBatchResult expand(ResultRuns runs) {
        WriteBatchResult.Builder expanded = WriteBatchResult.newBuilder();
        for (ResultRun run : runs.getRunsList()) {
            ShardWriteResult result = run.getFirst();
            for (int i = 0; i <= run.getRepeats(); i++, result = successorOf(result)) {
                expanded.addResults(result);
            }
        }
        return expanded.build();
    }

    private static ShardWriteResult successorOf(ShardWriteResult result) {
        return result.hasFailure()
                ? result
                : result.toBuilder().setSeqNo(result.getSeqNo() + 1).build();
    }
}
