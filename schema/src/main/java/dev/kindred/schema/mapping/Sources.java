package dev.kindred.schema.mapping;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.google.protobuf.ByteString;
import dev.kindred.proto.documents.StatelessJsonFactory;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.ParserMessages;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;

/** Opens the JSON of documents. What is stored is always plain JSON in UTF-8, so that answers can copy it unread. */
final class Sources {
    private static final ByteString BYTE_ORDER_MARK = ByteString.copyFromUtf8("\uFEFF");
    private static final JsonFactory FACTORY = new StatelessJsonFactory(new JsonFactoryBuilder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MappingLimits.MAX_SOURCE_DEPTH)
                    .maxStringLength(MappingLimits.MAX_SOURCE_BYTES)
                    .maxNameLength(MappingLimits.MAX_TERM_BYTES)
                    .maxTokenCount(4L * MappingLimits.MAX_VALUES)
                    .build()));

    private Sources() {}

    /** A parser that stands on the source's opening brace. */
    static JsonParser open(ByteString source) throws IOException {
        MappingLimits.check(source.size(), MappingLimits.MAX_SOURCE_BYTES, "bytes in a document");
        JsonParser parser = FACTORY.createParser(source.newInput());
        if (parser.nextToken() != JsonToken.START_OBJECT) {
            throw new JsonParseException(parser, "it must be a JSON object");
        }
        return parser;
    }

    static void checkEnd(JsonParser parser) throws IOException {
        if (parser.nextToken() != null) {
            throw new JsonParseException(parser, "there is more text after its closing brace");
        }
    }

    static void checkObject(ByteString json, String what) {
        try (JsonParser parser = open(json)) {
            checkEnd(parser.skipChildren());
        } catch (IOException e) {
            throw MappingNames.invalid(what + " is not valid: " + describe(e));
        }
    }

    /** The source without a byte-order mark or comments. Everything else keeps its bytes. */
    static ByteString clean(ByteString source) {
        byte[] json = source.substring(source.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.size() : 0)
                .toByteArray();
        int length = 0;
        for (int at = 0; at < json.length; ) {
            int end = endOfComment(json, at);
            if (end > at) {
                json[length++] = ' ';
            } else {
                end = json[at] == '"' ? endOfString(json, at) : at + 1;
                System.arraycopy(json, at, json, length, end - at);
                length += end - at;
            }
            at = end;
        }
        return ByteString.copyFrom(json, 0, length);
    }

    static KindredException malformed(IOException failure) {
        boolean tooBig = failure instanceof StreamConstraintsException;
        return new KindredException(
                tooBig ? ErrorCode.LIMIT_EXCEEDED : ErrorCode.INVALID_DOCUMENT,
                "failed to parse the document: " + describe(failure));
    }

    private static String describe(IOException failure) {
        if (!(failure instanceof JsonProcessingException json)) {
            return String.valueOf(failure.getMessage());
        }
        String message = ParserMessages.plain(json.getOriginalMessage());
        JsonLocation location = json.getLocation();
        return location == null
                ? message
                : message + " (line " + location.getLineNr() + ", column " + location.getColumnNr() + ")";
    }

    private static int endOfString(byte[] json, int quote) {
        int at = quote + 1;
        while (at < json.length && json[at] != '"') {
            at += json[at] == '\\' ? 2 : 1;
        }
        return Math.min(at + 1, json.length);
    }

    /** Just past the comment that starts at an offset; the offset itself if no complete one does. */
    private static int endOfComment(byte[] json, int start) {
        if (json[start] != '/' || start + 1 == json.length) {
            return start;
        }
        int at = start + 2;
        if (json[start + 1] == '/') {
            while (at < json.length && json[at] != '\n' && json[at] != '\r') {
                at++;
            }
            return at;
        }
        if (json[start + 1] != '*') {
            return start;
        }
        while (at + 1 < json.length && !(json[at] == '*' && json[at + 1] == '/')) {
            at++;
        }
        if (at + 1 >= json.length) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT, "failed to parse the document: a comment is never closed");
        }
        return at + 2;
    }
}
