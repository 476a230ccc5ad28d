package dev.kindred.rest.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.kindred.proto.documents.StatelessJsonFactory;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.ParserMessages;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;

/** Parses request JSON. Comments and a byte-order mark are allowed; duplicate keys and trailing text are not. */
public final class Json {
    /** Deep enough for the deepest query that is accepted, and shallow enough for recursive readers. */
    private static final int MAX_DEPTH = 200;

    private static final int MAX_TOKENS = 500_000;

    public static final JsonFactory FACTORY = new StatelessJsonFactory(new JsonFactoryBuilder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxTokenCount(MAX_TOKENS)
                    .build()));

    public static final ObjectMapper MAPPER = JsonMapper.builder(FACTORY).build();

    /** For answers and files: it keeps every digit of a number, and has none of the limits that guard against requests. */
    public static final ObjectMapper EXACT = JsonMapper.builder(new StatelessJsonFactory(new JsonFactoryBuilder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxStringLength(Integer.MAX_VALUE)
                            .build())))
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private Json() {}

    public static JsonValue parse(String text) {
        return parse(text.getBytes(UTF_8));
    }

    public static JsonValue parse(byte[] bytes) {
        return parse(bytes, 0, bytes.length);
    }

    /** Parses part of an array. Input with no value in it reads as an empty object. */
    public static JsonValue parse(byte[] bytes, int offset, int length) {
        try (JsonParser parser = FACTORY.createParser(bytes, offset, length)) {
            JsonNode node = parser.nextToken() == null ? MAPPER.createObjectNode() : readTree(parser);
            if (parser.nextToken() != null) {
                throw new JsonParseException(parser, "there is more text after its end");
            }
            return new JsonValue(node, "");
        } catch (IOException e) {
            throw malformed(e);
        }
    }

    /** Reads the value that a streaming parser stands on. */
    public static JsonNode readTree(JsonParser parser) throws IOException {
        return new TreeReader(parser).read();
    }

    /** Describes a failure of a streaming parser over bytes that are already in memory. */
    public static KindredException malformed(IOException failure) {
        if (failure instanceof StreamConstraintsException tooLarge) {
            String limit = ParserMessages.plain(tooLarge.getOriginalMessage());
            return new KindredException(ErrorCode.LIMIT_EXCEEDED, "the JSON is past a limit: " + limit, failure);
        }
        String cause = failure.getMessage();
        if (failure instanceof JsonProcessingException broken && broken.getLocation() != null) {
            JsonLocation at = broken.getLocation();
            String what = ParserMessages.plain(broken.getOriginalMessage());
            cause = "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": " + what;
        }
        return new KindredException(ErrorCode.MALFORMED_REQUEST, "invalid JSON: " + cause, failure);
    }
}
