package dev.kindred.node.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.apache.lucene.util.IOUtils;

/** Small files that are replaced whole: a crash leaves the old content or the new, and damage is noticed. */
public final class CheckedFiles {
    private static final String PENDING_SUFFIX = ".pending";

    private CheckedFiles() {}

    /** Replaces a file durably, with a checksum after the content. */
    public static void write(Path file, byte[] content) throws IOException {

        Path pending = file.resolveSibling(file.getFileName() + PENDING_SUFFIX);
        Files.write(pending, withChecksum(content));
        IOUtils.fsync(pending, false);
        Files.move(pending, file, StandardCopyOption.ATOMIC_MOVE);
        Syncs.folder(requireNonNull(file.toAbsolutePath().getParent()));
    }

    /** The bytes of a file, for a caller that puts it in place itself. */
    public static byte[] withChecksum(byte[] content) {
        return ByteBuffer.allocate(content.length + Integer.BYTES)
                .put(content)
                .putInt(checksum(content, content.length))
                .array();
    }

    /** The content of a file's bytes, or empty if the checksum does not match it. */
    public static Optional<ByteBuffer> verify(byte[] bytes) {
        int length = bytes.length - Integer.BYTES;
        return length > 0 && ByteBuffer.wrap(bytes).getInt(length) == checksum(bytes, length)
                ? Optional.of(ByteBuffer.wrap(bytes, 0, length))
                : Optional.empty();
    }

    private static int checksum(byte[] bytes, int length) {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes, 0, length);
        return (int) checksum.getValue();
    }
}
