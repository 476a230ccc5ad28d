package dev.kindred.engine.shard;

import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.WriteOutcome;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;

/** The results of one batch, kept within bounds. Threads may fail different writes at once; all else is for one thread. */
final class BatchResults {
    /** For the reasons of all refusals together, unless that would leave each too little. */
    private static final int MAX_REASONS_CHARS = 2 << 20;

    private static final int MIN_REASON_CHARS = 200;

    private final List<ShardWrite> writes;
    private final @Nullable ReturnedSources returned;
    private final ShardWriteResult[] results;
    private long returnedSourceBytes;
    private int lastInlinePosition = -1;

    /** @param returned takes the sources that do not fit into the results; null if nobody waits for them */
    BatchResults(List<ShardWrite> writes, @Nullable ReturnedSources returned) {
        this.writes = writes;
        this.returned = returned;
        this.results = new ShardWriteResult[writes.size()];
    }

    boolean has(int position) {
        return results[position] != null;
    }

    /** Refuses a further update that returns its source, once the batch has returned all that it may. */
    void checkRoomForSource() {
        DocumentLimits.checkReturnedSources(returnedSourceBytes);
    }

    /** The order of these calls is that of the writes, so every copy leaves the same sources out of its results. */
    void countReturned(int position, ByteString source) {
        if (writes.get(position).getUpdate().hasReturnSource()) {
            returnedSourceBytes += source.size();
            if (returnedSourceBytes <= ReturnedSources.MAX_INLINE_BYTES) {
                lastInlinePosition = position;
            }
        }
    }

    void succeed(int position, WriteOutcome outcome, DocumentState state, ByteString source) {
        ShardWriteResult.Builder result = ShardWriteResult.newBuilder()
                .setOutcome(outcome)
                .setVersion(state.version())
                .setSeqNo(state.seqNo())
                .setPrimaryTerm(state.term());
        if (writes.get(position).getUpdate().hasReturnSource()) {
            if (position <= lastInlinePosition) {
                result.setSource(source);
            } else if (returned != null) {
                returned.add(position, source);
            }
        }
        results[position] = result.build();
    }

    /** A reason can quote the mapping, and so be far longer than its write. */
    void fail(int position, KindredException cause) {
        Failure failure = cause.failure();
        int maxChars = Math.max(MIN_REASON_CHARS, MAX_REASONS_CHARS / writes.size());
        if (cause.reason().length() > maxChars) {
            failure = failure.toBuilder()
                    .setReason(Ascii.truncate(cause.reason(), maxChars, "..."))
                    .build();
        }
        results[position] = ShardWriteResult.newBuilder().setFailure(failure).build();
    }

    /** Once every write has its result. The checksum is given what the batch did. */
    WriteBatchResult finish(BatchEffects effects, Checksum checksum) {
        effects.writeTo(checksum, results);
        return WriteBatchResult.newBuilder()
                .addAllResults(Arrays.asList(results))
                .build();
    }
}
