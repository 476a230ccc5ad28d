package dev.kindred.testing.processes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the journals that {@code disk.c} writes, one for each run of a process. */
final class DiskJournal {
    private static final int HEADER_BYTES = 40;

    private DiskJournal() {}

    /** A change, with what it takes to undo it. Files and folders go by their inode numbers. */
    sealed interface Change {
        /** The file or folder whose sync makes the change durable. */
        long inode();
    }

    /** A write, or with a length of -1 a truncation to the offset. */
    record Write(long inode, long offset, long oldSize, long length, ByteString oldBytes) implements Change {}

    record Create(long inode, String name) implements Change {}

    record Delete(long inode, String name, long trashNumber) implements Change {}

    /** If the new name was taken, the file that had it is in the trash. */
    record Rename(long inode, String name, long trashNumber, long oldFolder, String oldName, long moved)
            implements Change {}

    private record Entry(long position, Change change) {}

    /** The changes that no sync has covered, oldest first. */
    static List<Change> unsynced(List<Path> journals) throws IOException {
        List<Entry> entries = new ArrayList<>();
        Map<Long, Long> syncedUpTo = new HashMap<>();
        long start = 0;
        for (Path journal : journals) {
            ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(journal)).order(ByteOrder.nativeOrder());
            while (hasWholeRecord(bytes)) {
                long position = start + bytes.position();
                int kind = bytes.getInt();
                byte[] payload = new byte[bytes.getInt()];
                long inode = bytes.getLong();
                long[] values = {bytes.getLong(), bytes.getLong(), bytes.getLong()};
                bytes.get(payload);
                if (kind == 0) {
                    syncedUpTo.merge(inode, start + values[0], Math::max);
                } else {
                    entries.add(new Entry(position, changeOf(kind, inode, values, payload)));
                }
            }
            start += bytes.limit();
        }
        return entries.stream()
                .filter(entry -> entry.position()
                        >= syncedUpTo.getOrDefault(entry.change().inode(), 0L))
                .map(Entry::change)
                .toList();
    }

    /** A kill may cut the last record short. Its change was then never made. */
    private static boolean hasWholeRecord(ByteBuffer bytes) {
        return bytes.remaining() >= HEADER_BYTES
                && bytes.remaining() >= HEADER_BYTES + bytes.getInt(bytes.position() + Integer.BYTES);
    }

    private static Change changeOf(int kind, long inode, long[] values, byte[] payload) throws IOException {
        return switch (kind) {
            case 1 -> new Write(inode, values[0], values[1], values[2], ByteString.copyFrom(payload));
            case 2 -> new Create(inode, new String(payload, UTF_8));
            case 3 -> new Delete(inode, new String(payload, UTF_8), values[0]);
            case 4 -> {
                String[] names = new String(payload, UTF_8).split("/", 2);
                yield new Rename(inode, names[1], values[0], values[1], names[0], values[2]);
            }
            default -> throw new IOException("a journal has a record of kind " + kind);
        };
    }
}
