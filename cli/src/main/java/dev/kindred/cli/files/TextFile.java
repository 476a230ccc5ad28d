package dev.kindred.cli.files;

import com.google.common.io.CharStreams;
import com.google.common.io.CountingInputStream;
import dev.kindred.proto.errors.KindredException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A file of text, perhaps gzipped, that can be read several times. */
public final class TextFile {
    private static final int BUFFER_BYTES = 1 << 16;

    private final Path path;
    private final Charset charset;
    private volatile @Nullable CountingInputStream latest;
    private final long sizeBytes;

    /** @param charset null to detect it */
    public TextFile(Path path, @Nullable Charset charset, Consumer<String> notes) throws IOException {
        if (Files.isDirectory(path)) {
            throw KindredException.illegalArgument(path + " is a folder, not a file");
        }
        this.path = path;
        this.sizeBytes = Files.size(path);
        this.charset =
                charset == null ? Encodings.detect(() -> decompressed(Files.newInputStream(path)), notes) : charset;
    }

    /** The whole of a small file, in whatever encoding it has. */
    public static String read(Path path, Consumer<String> notes) throws IOException {
        try (BufferedReader text = new TextFile(path, null, notes).open()) {
            return CharStreams.toString(text);
        }
    }

    /** The text from its start, with no byte-order mark. Bytes that the encoding does not have fail the read. */
    public BufferedReader open() throws IOException {
        CountingInputStream counted = new CountingInputStream(Files.newInputStream(path));
        latest = counted;
        BufferedReader text =
                new BufferedReader(new InputStreamReader(decompressed(counted), charset.newDecoder()), BUFFER_BYTES);
        text.mark(1);
        if (text.read() != '\uFEFF') {
            text.reset();
        }
        return text;
    }

    /** How far the latest reader has come. */
    public double fractionRead() {
        CountingInputStream counted = latest;
        return counted == null || sizeBytes == 0 ? 0 : (double) counted.getCount() / sizeBytes;
    }

    private static InputStream decompressed(InputStream raw) throws IOException {
        BufferedInputStream input = new BufferedInputStream(raw, BUFFER_BYTES);
        input.mark(2);
        boolean gzipped = (input.read() | input.read() << 8) == GZIPInputStream.GZIP_MAGIC;
        input.reset();
        return gzipped ? new GZIPInputStream(input, BUFFER_BYTES) : input;
    }
}
