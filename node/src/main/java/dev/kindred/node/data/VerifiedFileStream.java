package dev.kindred.node.data;

import com.google.common.primitives.Longs;
import dev.kindred.node.raft.DamageException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32;

/** Reads a Lucene file, and checks it on the way against the checksum that ends it, so that the first byte costs no wait. */
final class VerifiedFileStream extends InputStream {
    private final String name;
    private final InputStream file;
    private final CRC32 checksum = new CRC32();
    private final ByteArrayOutputStream storedChecksum = new ByteArrayOutputStream(Long.BYTES);
    private long uncheckedBytes;

    VerifiedFileStream(Path path) throws IOException {
        this.name = String.valueOf(path.getFileName());
        try {
            this.uncheckedBytes = Math.max(0, Files.size(path) - Long.BYTES);
            this.file = Files.newInputStream(path);
        } catch (NoSuchFileException e) {
            throw new DamageException("file [" + name + "] is missing", e);
        }
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    /** @throws DamageException in place of the end of a file that is corrupt */
    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        int count = file.read(buffer, offset, length);
        if (count >= 0) {
            int content = (int) Math.min(count, uncheckedBytes);
            checksum.update(buffer, offset, content);
            storedChecksum.write(buffer, offset + content, count - content);
            uncheckedBytes -= content;
        } else if (!Arrays.equals(storedChecksum.toByteArray(), Longs.toByteArray(checksum.getValue()))) {
            throw new DamageException("file [" + name + "] is damaged: its checksum does not match");
        }
        return count;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
