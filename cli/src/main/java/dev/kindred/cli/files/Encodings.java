package dev.kindred.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.KindredException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells a file's encoding from its byte-order mark, its zero bytes, or whether all of it is valid UTF-8. */
final class Encodings {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int SAMPLE_BYTES = 512;

    /** Western text has accents here and there; this many in a row is another script read in the wrong code page. */
    private static final int FOREIGN_RUN = 4;

    /** Stands for a byte that is not UTF-8. Unicode promises that this is no character. */
    private static final char UNDECODABLE = '\uFFFF';

    interface Source {
        InputStream open() throws IOException;
    }

    private Encodings() {}

    static Charset detect(Source source, Consumer<String> notes) throws IOException {
        try (InputStream input = source.open()) {
            Charset marked = fromStart(input.readNBytes(SAMPLE_BYTES));
            if (marked != null) {
                return marked;
            }
        }
        try (InputStream input = source.open()) {
            return fromContent(input, notes);
        }
    }

    private static @Nullable Charset fromStart(byte[] start) {
        String head = HexFormat.of().formatHex(start, 0, Math.min(4, start.length));
        if (head.equals("504b0304") || head.equals("d0cf11e0")) {
            throw KindredException.illegalArgument("the file is a spreadsheet or an archive; save it as CSV first");
        }
        if (head.equals("fffe0000") || head.equals("0000feff")) {
            return Charset.forName("UTF-32");
        }
        if (head.startsWith("fffe") || head.startsWith("feff")) {
            return StandardCharsets.UTF_16;
        }
        int[] zeros = new int[2];
        for (int i = 0; i < start.length; i++) {
            zeros[i % 2] += start[i] == 0 ? 1 : 0;
        }
        if (Math.max(zeros[0], zeros[1]) * 8 <= start.length) {
            return null;
        }
        return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }

    private static Charset fromContent(InputStream input, Consumer<String> notes) throws IOException {
        CharsetDecoder decoder =
                UTF_8.newDecoder().onMalformedInput(CodingErrorAction.REPLACE).replaceWith(String.valueOf(UNDECODABLE));
        Reader text = new InputStreamReader(input, decoder);
        char[] buffer = new char[BUFFER_BYTES];
        long line = 1;
        long firstBadLine = 0;
        long badBytes = 0;
        long utf8Characters = 0;
        int run = 0;
        int longestRun = 0;
        for (int count = text.read(buffer); count >= 0; count = text.read(buffer)) {
            for (int i = 0; i < count; i++) {
                char c = buffer[i];
                line += c == '\n' ? 1 : 0;
                utf8Characters += c > 127 && c != UNDECODABLE ? 1 : 0;
                run = c > 127 ? run + 1 : 0;
                longestRun = Math.max(longestRun, run);
                if (c == UNDECODABLE && badBytes++ == 0) {
                    firstBadLine = line;
                }
            }
        }
        if (badBytes == 0) {
            return UTF_8;
        }
        // A pair of Windows-1252 bytes is valid UTF-8 only by rare chance.
        if (utf8Characters * 50 > badBytes || longestRun >= FOREIGN_RUN) {
            throw KindredException.illegalArgument(
                    "line " + firstBadLine
                            + " is not UTF-8, and the file does not look like Windows-1252 either; name its encoding with --encoding");
        }
        notes.accept("Line " + firstBadLine
                + " is not UTF-8, so the file is read as Windows-1252; --encoding names another.");
        return WINDOWS_1252;
    }
}
