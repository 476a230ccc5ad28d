package dev.kindred.schema.terms;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.PackedTerms;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Packs terms as they come, in any order. It sorts a block at a time, so beyond the packed bytes it needs a few
 * megabytes however many terms there are. Not thread-safe.
 */
public final class TermsPacker {
    /** The most terms that one look-up may find. */
    private static final int MAX_TERMS = 10_000_000;

    /** The most bytes that those terms may take once packed: 5 million random UUIDs need about 170 MB. */
    public static final long MAX_PACKED_BYTES = 192L << 20;

    private static final int BLOCK_TERMS = 65_536;
    private static final int BLOCK_BYTES = 4 << 20;

    private final PackedTerms.Builder packed = PackedTerms.newBuilder();
    private final List<byte[]> pending = new ArrayList<>();
    private long pendingBytes;
    private long packedBytes;
    private int packedCount;

    public void add(String term) {
        take(term.getBytes(UTF_8));
    }

    public void add(byte[] utf8, int offset, int length) {
        take(Arrays.copyOfRange(utf8, offset, offset + length));
    }

    /** About how much heap the terms take so far. */
    public long sizeBytes() {
        return packedBytes + pendingBytes;
    }

    public PackedTerms finish() {
        packBlock();
        return packed.build();
    }

    /** The union of several sets, without copying them. Refuses one that is past the limits. */
    public static PackedTerms unite(List<PackedTerms> sets) {
        PackedTerms.Builder union = PackedTerms.newBuilder();
        // A shard that found nothing may not map the field at all.
        union.setEpochMillis(sets.stream().anyMatch(PackedTerms::getEpochMillis)
                && sets.stream().allMatch(set -> set.getEpochMillis() || set.getBlocksCount() == 0));
        long bytes = 0;
        for (PackedTerms set : sets) {
            union.addAllBlocks(set.getBlocksList());
            bytes += set.getSerializedSize();
        }
        checkLimits(0, bytes);
        long count = 0;
        for (ByteString block : union.getBlocksList()) {
            for (BlockReader reader = new BlockReader(block); reader.next(); ) {
                count++;
            }
        }
        checkLimits(count, bytes);
        return union.build();
    }

    private void take(byte[] term) {
        pending.add(term);
        pendingBytes += term.length;
        if (pending.size() == BLOCK_TERMS || pendingBytes >= BLOCK_BYTES) {
            packBlock();
        }
    }

    private void packBlock() {
        if (pending.isEmpty()) {
            return;
        }
        pending.sort(Arrays::compareUnsigned);
        ByteString.Output block = ByteString.newOutput();
        try {
            writePending(CodedOutputStream.newInstance(block));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        packed.addBlocks(block.toByteString());
        packedBytes += block.size();
        pending.clear();
        pendingBytes = 0;
        checkLimits(packedCount, packedBytes);
    }

    private void writePending(CodedOutputStream output) throws IOException {
        byte[] previous = null;
        for (byte[] term : pending) {
            int shared = previous == null ? 0 : Arrays.mismatch(previous, term);
            if (shared >= 0) {
                output.writeUInt32NoTag(shared);
                output.writeUInt32NoTag(term.length - shared);
                output.writeRawBytes(term, shared, term.length - shared);
                packedCount++;
            }
            previous = term;
        }
        output.flush();
    }

    private static void checkLimits(long count, long bytes) {
        if (count > MAX_TERMS || bytes > MAX_PACKED_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "a [terms] look-up finds more than the limit of " + MAX_TERMS + " keys or "
                            + (MAX_PACKED_BYTES >> 20) + " MB of them; narrow its query");
        }
    }
}
