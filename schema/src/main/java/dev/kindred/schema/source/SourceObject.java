package dev.kindred.schema.source;

import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.documents.StatelessJsonFactory;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.ParserMessages;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One level of a JSON object, for editing. Values stay slices of the original bytes, so what is not edited keeps its
 * exact text, and a large value costs no tree.
 */
public final class SourceObject {
    private static final int MAX_KEYS = 200_000;

    /** While its object is open. */
    private static final int BYTES_PER_KEY = 150;

    /** An update holds a source three times: the original, the parts that it edits, and the result. */
    private static final int COPIES_OF_AN_EDIT = 3;

    /** Up to this size two values are compared as trees, in which spacing and the order of keys do not count. */
    private static final int MAX_COMPARED_BYTES = 256 << 10;

    private static final int MAX_DEPTH = 200;

    private static final ObjectMapper JSON = new ObjectMapper(new StatelessJsonFactory(new JsonFactoryBuilder()
                    .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .maxStringLength(Integer.MAX_VALUE)
                            .build())))
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private final Map<String, ByteString> members = new LinkedHashMap<>();

    /** An object with no keys. */
    public SourceObject() {}

    /** Fails with {@code INVALID_DOCUMENT} unless the bytes are one JSON object in UTF-8. */
    public static SourceObject parse(ByteString json) {
        SourceObject object = new SourceObject();
        try (JsonParser parser = JSON.createParser(json.newInput())) {
            if (parser.nextToken() != JsonToken.START_OBJECT
                    || parser.currentLocation().getByteOffset() < 0) {
                throw invalid("it is not a JSON object in UTF-8");
            }
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                if (object.members.put(name, nextValue(parser, json)) != null) {
                    throw invalid("it has the field " + Values.quote(name) + " twice");
                }
                if (object.members.size() > MAX_KEYS) {
                    throw invalid("an object to edit may have at most " + MAX_KEYS + " keys");
                }
            }
            if (parser.nextToken() != null) {
                throw invalid("there is text after its object");
            }
        } catch (IOException e) {
            throw invalid(
                    e instanceof JsonProcessingException broken
                            ? ParserMessages.plain(broken.getOriginalMessage())
                            : e.toString());
        }
        return object;
    }

    /** An estimate of the heap that it takes to parse an object, merge it and write it out. */
    public static long bytesToEdit(ByteString json) {
        long colons = 0;
        for (ByteBuffer part : json.asReadOnlyByteBufferList()) {
            for (int at = part.position(); at < part.limit(); at++) {
                colons += part.get(at) == ':' ? 1 : 0;
            }
        }
        return (long) COPIES_OF_AN_EDIT * json.size() + BYTES_PER_KEY * Math.min(colons, 2 * MAX_KEYS);
    }

    /** Whether a value of an object is an object itself. */
    public static boolean isObject(ByteString value) {
        return value.byteAt(0) == '{';
    }

    /** Text as a JSON string. */
    public static ByteString quote(String text) {
        return ByteString.copyFromUtf8(
                '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"');
    }

    /** A value of an object as a tree. Only for scalars and other values known to be small. */
    public static JsonNode treeOf(ByteString value) {
        try {
            return JSON.readTree(value.newInput());
        } catch (IOException | NumberFormatException e) {
            throw invalid(String.valueOf(e.getMessage()));
        }
    }

    /** The JSON of a key's value. */
    public @Nullable ByteString get(String name) {
        return members.get(name);
    }

    public SourceObject put(String name, ByteString validJson) {
        members.put(name, validJson);
        return this;
    }

    /**
     * Takes in the keys of another object. Two objects merge key by key; any other value replaces the old one.
     *
     * @return whether anything changed
     */
    public boolean merge(SourceObject changes) {
        return merge(changes, 0);
    }

    private boolean merge(SourceObject changes, int enclosingKeys) {
        int openKeys = enclosingKeys + members.size() + changes.members.size();
        if (openKeys > 2 * MAX_KEYS) {
            throw invalid("the objects to merge, with those around them, may have at most " + 2 * MAX_KEYS + " keys");
        }
        boolean changed = false;
        for (Map.Entry<String, ByteString> change : changes.members.entrySet()) {
            ByteString before = members.get(change.getKey());
            ByteString after = change.getValue();
            if (before != null && isObject(before) && isObject(after)) {
                SourceObject inner = parse(before);
                if (inner.merge(parse(after), openKeys)) {
                    put(change.getKey(), inner.toBytes());
                    changed = true;
                }
            } else if (before == null || !same(before, after)) {
                put(change.getKey(), after);
                changed = true;
            }
        }
        return changed;
    }

    /** A lower bound on the size of {@link #toBytes}, which costs no copy. */
    long valueBytes() {
        return members.values().stream().mapToLong(ByteString::size).sum();
    }

    public ByteString toBytes() {
        List<ByteString> names =
                members.keySet().stream().map(SourceObject::quote).toList();
        long punctuation = Math.max(2, 2L * names.size() + 1);
        long size = punctuation + names.stream().mapToLong(ByteString::size).sum() + valueBytes();
        ByteBuffer json = ByteBuffer.allocate(Math.toIntExact(size)).put((byte) '{');
        int next = 0;
        for (ByteString value : members.values()) {
            if (next > 0) {
                json.put((byte) ',');
            }
            names.get(next++).copyTo(json);
            value.copyTo(json.put((byte) ':'));
        }
        return UnsafeByteOperations.unsafeWrap(json.put((byte) '}').array());
    }

    private static ByteString nextValue(JsonParser parser, ByteString json) throws IOException {
        parser.nextToken();
        int start = (int) parser.currentTokenLocation().getByteOffset();
        parser.skipChildren().finishToken();
        return json.substring(start, (int) parser.currentLocation().getByteOffset());
    }

    private static boolean same(ByteString before, ByteString after) {
        return before.equals(after)
                || (Math.max(before.size(), after.size()) <= MAX_COMPARED_BYTES
                        && treeOf(before).equals(treeOf(after)));
    }

    private static KindredException invalid(String cause) {
        return new KindredException(ErrorCode.INVALID_DOCUMENT, "failed to parse the document: " + cause);
    }
}
