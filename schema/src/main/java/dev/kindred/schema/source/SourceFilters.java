package dev.kindred.schema.source;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.google.protobuf.ByteString;
import dev.kindred.proto.documents.StatelessJsonFactory;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.SourceFilter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Applies a {@link SourceFilter} to JSON. Immutable and thread-safe.
 *
 * <p>A path that names an object covers everything in it, {@code *} also matches dots, and a key with dots in it counts
 * as the path that it spells. Keys keep their order, and numbers their spelling.
 */
public final class SourceFilters {
    /** The most paths, included and excluded together, that one filter may list. */
    private static final int MAX_PATHS = 4_096;

    private static final SourceFilters ALL = new SourceFilters(SourceFilter.getDefaultInstance(), Set.of());

    /** It has no limits of its own, since sources were checked when they were written. */
    static final JsonFactory JSON = new StatelessJsonFactory(new JsonFactoryBuilder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build()));

    private final boolean omit;
    private final List<String> includes;
    private final List<String> excludes;

    private final Set<String> nestedPaths;

    private SourceFilters(SourceFilter filter, Set<String> nestedPaths) {
        this.nestedPaths = nestedPaths;
        omit = filter.getOmit();
        includes = filter.getIncludesList();
        excludes = filter.getExcludesList();
    }

    public static SourceFilters of(SourceFilter filter) {
        return of(filter, Set.of());
    }

    /** @param nestedPaths where an emptied object stays in its array, since inner hits find theirs by position */
    public static SourceFilters of(SourceFilter filter, Set<String> nestedPaths) {
        int paths = filter.getIncludesCount() + filter.getExcludesCount();
        if (paths > MAX_PATHS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[_source] lists " + paths + " paths, and the limit is " + MAX_PATHS);
        }
        return paths == 0 && !filter.getOmit() ? ALL : new SourceFilters(filter, nestedPaths);
    }

    /** Whether the request wants no source at all. */
    public boolean omitsSource() {
        return omit;
    }

    /** Whether {@link #apply} returns its argument. */
    public boolean keepsAll() {
        return !omit && includes.isEmpty() && excludes.isEmpty();
    }

    /** The wanted parts of a JSON object, or no bytes if the source is omitted. Streams, and builds no tree. */
    public ByteString apply(ByteString source) {
        return apply(source, "");
    }

    /** Like {@link #apply(ByteString)}, for the object at a path in a document, such as a nested object. */
    public ByteString apply(ByteString object, String path) {
        if (omit) {
            return ByteString.EMPTY;
        }
        if (keepsAll() || object.isEmpty()) {
            return object;
        }
        ByteString.Output output = ByteString.newOutput();
        try (JsonParser parser = JSON.createParser(object.newInput());
                JsonGenerator generator = JSON.createGenerator(output)) {
            parser.nextToken();
            generator.writeStartObject();
            if (!covers(excludes, path)) {
                new Copier(parser, generator).copyMembers(path, includes.isEmpty() || covers(includes, path));
            }
            generator.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return output.toByteString();
    }

    /** Whether a pattern matches the path, or an object that the path lies in. */
    private static boolean covers(List<String> patterns, String path) {
        for (int end = path.length(); end > 0 && !patterns.isEmpty(); end = path.lastIndexOf('.', end - 1)) {
            if (Wildcards.matchesAny(patterns, path.substring(0, end))) {
                return true;
            }
        }
        return false;
    }

    /** An object or array that is written only once something in it is kept. */
    private record Opening(@Nullable String key, boolean array) {}

    private final class Copier {
        private final JsonParser parser;
        private final JsonGenerator generator;
        private final List<Opening> unwritten = new ArrayList<>();

        Copier(JsonParser parser, JsonGenerator generator) {
            this.parser = parser;
            this.generator = generator;
        }

        void copyMembers(String parentPath, boolean included) throws IOException {
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                String path = parentPath.isEmpty() ? key : parentPath + "." + key;
                parser.nextToken();
                if (covers(excludes, path)) {
                    parser.skipChildren();
                } else {
                    copyValue(key, path, included || covers(includes, path));
                }
            }
        }

        private void copyValue(@Nullable String key, String path, boolean included) throws IOException {
            JsonToken token = parser.currentToken();
            if (token.isStructStart()) {
                copyContainer(new Opening(key, token == JsonToken.START_ARRAY), path, included);
            } else if (included) {
                writeOpenings();
                writeKey(key);
                if (token.isNumeric()) {
                    generator.writeNumber(parser.getText());
                } else {
                    generator.copyCurrentEvent(parser);
                }
            }
        }

        private void copyContainer(Opening opening, String path, boolean included) throws IOException {
            unwritten.add(opening);
            JsonStreamContext contents = parser.getParsingContext();

            if (opening.array()) {
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    copyValue(null, path, included);
                }
            } else {
                copyMembers(path, included);
            }
            // As in OpenSearch, an item of an array is dropped once everything in it has been.
            boolean holdsItsPlace = nestedPaths.contains(path)
                    && (included || includes.stream().anyMatch(pattern -> Wildcards.overlap(pattern, path + ".*")));
            if (holdsItsPlace || (included && (opening.key() != null || contents.getEntryCount() == 0))) {
                writeOpenings();
            }
            if (unwritten.isEmpty()) {
                generator.copyCurrentEvent(parser);
            } else {
                unwritten.removeLast();
            }
        }

        private void writeOpenings() throws IOException {
            for (Opening opening : unwritten) {
                writeKey(opening.key());
                if (opening.array()) {
                    generator.writeStartArray();
                } else {
                    generator.writeStartObject();
                }
            }
            unwritten.clear();
        }

        private void writeKey(@Nullable String key) throws IOException {
            if (key != null) {
                generator.writeFieldName(key);
            }
        }
    }
}
