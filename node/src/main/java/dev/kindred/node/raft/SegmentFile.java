package dev.kindred.node.raft;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.jspecify.annotations.Nullable;

/**
 * One file of a Ratis log, and how much of it is sound.
 *
 * <p>After a header, each record is a varint length, an entry, and the CRC-32C of both. An open file is padded with
 * zeros.
 *
 * @param terms the term of each sound entry, in order
 * @param soundBytes where the last of them ends
 * @param skips the decisions to skip an entry that the file holds
 */
record SegmentFile(
        Path path, long firstIndex, long[] terms, int soundBytes, Condition condition, List<SkipDecision> skips) {
    private static final Pattern NAME = Pattern.compile("log_(?:inprogress_(\\d+)|(\\d+)-(\\d+))");
    private static final byte[] HEADER = "RaftLog1".getBytes(UTF_8);
    private static final int TERM_TAG = LogEntryProto.TERM_FIELD_NUMBER << 3;

    enum Condition {
        SOUND,
        /** The open file ends in a record that was being written. No whole record follows it. */
        TORN,
        /** Entries that were synced cannot be read. */
        DAMAGED
    }

    /** A record whose checksum matches. */
    private record Found(long term, ByteBuffer entry, int end) {}

    static boolean isSegment(Path path) {
        return NAME.matcher(path.getFileName().toString()).matches();
    }

    static SegmentFile read(Path path) throws IOException {
        Matcher name = NAME.matcher(path.getFileName().toString());
        if (!name.matches()) {
            throw new IllegalArgumentException(path + " is not a log segment");
        }
        boolean open = name.group(1) != null;
        long firstIndex = Long.parseLong(name.group(open ? 1 : 2));
        byte[] bytes = Files.readAllBytes(path);

        LongStream.Builder found = LongStream.builder();
        List<SkipDecision> skips = new ArrayList<>();
        // Ratis cuts a file short and renames it without a sync, so a power cut may leave more than the name says.
        long wanted = open ? Long.MAX_VALUE : Long.parseLong(name.group(3)) - firstIndex + 1;
        int end = 0;
        if (bytes.length >= HEADER.length && Arrays.equals(bytes, 0, HEADER.length, HEADER, 0, HEADER.length)) {
            end = HEADER.length;
            for (Found record = recordAt(bytes, end); record != null && wanted > 0; record = recordAt(bytes, end)) {
                found.add(record.term());
                SkipDecision.inEntry(record.entry()).ifPresent(skips::add);
                end = record.end();
                wanted--;
            }
        }
        boolean whole = open ? !hasRecordAfter(bytes, end) : wanted == 0;
        Condition condition =
                !whole ? Condition.DAMAGED : !open || isPadding(bytes, end) ? Condition.SOUND : Condition.TORN;
        return new SegmentFile(path, firstIndex, found.build().toArray(), end, condition, skips);
    }

    boolean isOpen() {
        return path.getFileName().toString().startsWith("log_inprogress_");
    }

    long nextIndex() {
        return firstIndex + terms.length;
    }

    boolean holds(LogPosition position) {
        long index = position.index();
        return index >= firstIndex && index < nextIndex() && terms[(int) (index - firstIndex)] == position.term();
    }

    private static boolean hasRecordAfter(byte[] bytes, int offset) {
        for (int start = offset + 1; start < bytes.length; start++) {
            if (recordAt(bytes, start) != null) {
                return true;
            }
        }
        return false;
    }

    private static boolean isPadding(byte[] bytes, int offset) {
        for (int i = offset; i < bytes.length; i++) {
            if (bytes[i] != 0) {
                return false;
            }
        }
        return true;
    }

    private static @Nullable Found recordAt(byte[] bytes, int start) {
        if (start >= bytes.length || bytes[start] == 0) {
            return null;
        }
        try {
            CodedInputStream input = CodedInputStream.newInstance(bytes, start, bytes.length - start);
            int length = input.readRawVarint32();
            int end = start + input.getTotalBytesRead() + length;
            boolean fits = length > 0 && length <= RatisConfig.MAX_ENTRY_BYTES && end + Integer.BYTES <= bytes.length;
            if (!fits || input.readRawByte() != TERM_TAG) {
                return null;
            }
            CRC32C checksum = new CRC32C();
            checksum.update(bytes, start, end - start);
            boolean matches =
                    (int) checksum.getValue() == ByteBuffer.wrap(bytes).getInt(end);
            return matches
                    ? new Found(input.readUInt64(), ByteBuffer.wrap(bytes, end - length, length), end + Integer.BYTES)
                    : null;
        } catch (IOException notAVarint) {
            return null;
        }
    }
}
