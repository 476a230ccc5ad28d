package dev.kindred.engine.shard;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.ShardWriteResult;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/**
 * What a batch did, as bytes that copies compare. Copies of different versions compare them too, so this is a format: a
 * change needs a feature level. Each write gives one record, in the batch's order, with big-endian numbers:
 *
 * <pre>
 * int32  the number of its WriteOutcome; 0 if it was refused
 * int32  the number of its ErrorCode if it was refused, or else 0
 * int64  version, int64 seq_no, int64 primary term; all 0 if it was refused
 * int64  for an update that stored a source: its length in the high half, and its CRC-32C in the low;
 *        for a delete: the descendants that went with it; or else 0
 * </pre>
 *
 * The text of a refusal is left out, since versions may word it differently. So is the source of an index action, which
 * the log holds.
 */
final class BatchEffects {
    private static final int RECORD_BYTES = 2 * Integer.BYTES + 4 * Long.BYTES;

    private final long[] details;

    BatchEffects(int writes) {
        this.details = new long[writes];
    }

    void updated(int position, ByteString source) {
        CRC32C crc = new CRC32C();
        source.asReadOnlyByteBufferList().forEach(crc::update);
        details[position] = (long) source.size() << Integer.SIZE | crc.getValue();
    }

    void cascaded(int position, long descendants) {
        details[position] = descendants;
    }

    void writeTo(Checksum effects, ShardWriteResult[] results) {
        ByteBuffer record = ByteBuffer.allocate(RECORD_BYTES);
        for (int position = 0; position < results.length; position++) {
            ShardWriteResult result = results[position];
            record.clear()
                    .putInt(result.getOutcomeValue())
                    .putInt(result.getFailure().getCodeValue())
                    .putLong(result.getVersion())
                    .putLong(result.getSeqNo())
                    .putLong(result.getPrimaryTerm())
                    .putLong(details[position]);
            effects.update(record.array(), 0, RECORD_BYTES);
        }
    }
}
