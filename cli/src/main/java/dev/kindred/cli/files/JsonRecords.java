package dev.kindred.cli.files;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.proto.errors.ParserMessages;
import dev.kindred.rest.json.Json;
import java.io.BufferedReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads the objects of a JSON file one at a time, keeping every digit of their numbers. */
public final class JsonRecords {
    private static final ObjectReader READER = Json.EXACT
            .reader()
            .withFeatures(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION);

    private JsonRecords() {}

    /** Takes what a file holds, by the line that it starts on. */
    public interface Sink {
        void record(long line, ObjectNode record);

        void unreadable(long line, String reason);
    }

    public static void read(TextFile file, Format format, Sink sink) throws IOException {
        if (format == Format.JSONL) {
            readLines(file, sink);
        } else {
            readValues(file, sink);
        }
    }

    /** One object a line. A broken line fails alone. */
    private static void readLines(TextFile file, Sink sink) throws IOException {
        ObjectReader reader = READER.with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
        try (BufferedReader text = file.open()) {
            long number = 1;
            for (String line = text.readLine(); line != null; line = text.readLine(), number++) {
                try {
                    deliver(number, reader.readTree(line), sink);
                } catch (JsonProcessingException e) {
                    sink.unreadable(number, "invalid JSON: " + ParserMessages.plain(e.getOriginalMessage()));
                }
            }
        }
    }

    /** Arrays of objects, or objects one after another. Nothing after broken JSON can be told apart, so it stops there. */
    private static void readValues(TextFile file, Sink sink) throws IOException {
        try (JsonParser parser = READER.createParser(file.open())) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                boolean outerArray = token == JsonToken.END_ARRAY
                        || (token == JsonToken.START_ARRAY
                                && parser.getParsingContext().getParent().inRoot());
                if (!outerArray) {
                    deliver(parser.currentTokenLocation().getLineNr(), parser.readValueAsTree(), sink);
                }
            }
        } catch (JsonProcessingException e) {
            sink.unreadable(
                    e.getLocation() == null ? 1 : e.getLocation().getLineNr(),
                    "invalid JSON, so the rest of the file was not read: "
                            + ParserMessages.plain(e.getOriginalMessage()));
        }
    }

    private static void deliver(long line, @Nullable JsonNode value, Sink sink) {
        if (value instanceof ObjectNode record) {
            sink.record(line, record);
        } else if (value == null || !value.isMissingNode()) {
            sink.unreadable(line, "a document must be a JSON object");
        }
    }
}
