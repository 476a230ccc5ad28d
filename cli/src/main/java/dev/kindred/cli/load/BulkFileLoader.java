package dev.kindred.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.cli.files.TextFile;
import dev.kindred.client.bulk.WriteStream;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.rest.documents.BulkLines;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.LineNumberReader;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a file of {@code _bulk} lines. Every action goes to the index that the command names. */
final class BulkFileLoader {
    private static final Pattern WITH_SOURCE = Pattern.compile("\\s*\\{\\s*\"(index|create|update)\"");

    private final String index;
    private final Consumer<String> notes;
    private @Nullable String namedInFile;

    BulkFileLoader(String index, Consumer<String> notes) {
        this.index = index;
        this.notes = notes;
    }

    void read(TextFile file, WriteStream<Long> writes, DocumentSender sender) throws IOException {
        try (LineNumberReader lines = new LineNumberReader(file.open())) {
            for (String action = nextLine(lines); !action.isEmpty(); action = nextLine(lines)) {
                String source = WITH_SOURCE.matcher(action).lookingAt() ? nextLine(lines) : "";
                long line = lines.getLineNumber();
                DocumentWrite write;
                try {
                    write = redirected(BulkLines.read((action + "\n" + source).getBytes(UTF_8), index));
                } catch (KindredException e) {
                    sender.reject("line " + (source.isEmpty() ? line : line - 1), e.reason());
                    continue;
                }
                writes.add(line, write);
            }
        }
    }

    private DocumentWrite redirected(DocumentWrite write) {
        String named = write.getAddress().getIndex();
        if (named.equals(index)) {
            return write;
        }
        if (namedInFile == null) {
            namedInFile = named;
            notes.accept("The file names the index [" + named + "]; its documents go to [" + index + "].");
        } else if (!namedInFile.equals(named)) {
            throw KindredException.illegalArgument(
                    "the file names a second index, [" + named + "], and one load fills one index");
        }
        return write.toBuilder()
                .setAddress(write.getAddress().toBuilder().setIndex(index))
                .build();
    }

    /** The next line that is neither blank nor a comment, or an empty one at the end. */
    private static String nextLine(BufferedReader lines) throws IOException {
        String line = lines.readLine();
        while (line != null && (line.isBlank() || line.stripLeading().startsWith("//"))) {
            line = lines.readLine();
        }
        return line == null ? "" : line;
    }
}
