package dev.kindred.schema.mapping;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.google.common.collect.Sets;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Mapping;
import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Scans the documents of a bulk, and gathers their new fields and types. Not thread-safe.
 *
 * <p>A scan streams over the source once, without decoding values. Only a document that brings new fields is then read
 * in full, so that one which a shard would refuse adds nothing to the mapping. Building a schema costs time in its
 * size, so that is done once for all the new fields, by {@link #finish}.
 */
public final class SourceScanner {
    private final IndexSchema original;
    private final NewFields newFields;
    /** With the new types, which relations depend on, but without the new fields. */
    private IndexSchema schema;

    /**
     * What the documents add.
     *
     * @param update for {@link Mappings#addDynamic}. After submitting it, scan again unless the index's mapping is that
     *     of this schema: another writer may have come first.
     */
    public record Growth(Mapping update, IndexSchema schema) {}

    public SourceScanner(IndexSchema schema) {
        this.original = schema;
        this.schema = schema;
        this.newFields = new NewFields(schema);
    }

    /** The types and relations so far. It lacks the new fields. */
    public IndexSchema schema() {
        return schema;
    }

    /** Runs the scans of one write, and takes back what they added if it fails. */
    public void allOrNothing(Runnable scans) {
        IndexSchema schemaBefore = schema;
        int fieldsBefore = newFields.count();
        try {
            scans.run();
        } catch (KindredException e) {
            schema = schemaBefore;
            newFields.keepFirst(fieldsBefore);
            throw e;
        }
    }

    /**
     * Scans a whole document.
     *
     * @param type from {@link IndexSchema#resolveType}
     * @param parent the parent's id that came beside the source, for a type with {@code _parent}; otherwise empty
     */
    public SourceScan scan(String type, String parent, ByteString source) {
        return scan(new Request(type, parent, false, newFields.count()), source);
    }

    /** Scans the changes of an update, whose join field may give a name alone, a parent alone, or be absent. */
    public SourceScan scanPartial(String type, String parent, ByteString source) {
        return scan(new Request(type, parent, true, newFields.count()), source);
    }

    /** Makes the checks that concern several fields at once, so it may refuse what each scan accepted. */
    public Growth finish() {
        Set<String> newTypes = Sets.difference(schema.types(), original.types());
        if (newFields.count() == 0 && newTypes.isEmpty()) {
            return new Growth(Mapping.getDefaultInstance(), original);
        }
        Mapping update = newFields.toMapping(newTypes);
        IndexSchema grown = grow(original, update);
        newFields.checkTotal(grown.fieldCount(), "the document's new fields");
        return new Growth(update, grown);
    }

    /** @param earlierFields how many new fields the documents before this one brought */
    private record Request(String type, String parent, boolean partial, int earlierFields) {}

    private SourceScan scan(Request request, ByteString source) {
        if (!source.isValidUtf8()) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT, "failed to parse the document: it is not valid UTF-8");
        }
        try {
            try {
                return scanPlain(request, source);
            } catch (JsonParseException notPlain) {
                // Marks and comments are rare, so they are looked for only once plain JSON has failed.
                return scanPlain(request, Sources.clean(source));
            }
        } catch (IOException e) {
            throw Sources.malformed(e);
        }
    }

    private SourceScan scanPlain(Request request, ByteString source) throws IOException {
        JoinValue joinValue = walk(request, source, null);
        if (newFields.count() > request.earlierFields || isNew(request.type)) {
            walk(request, source, SourceSink.NONE);
        }
        if (isNew(request.type)) {
            schema = grow(
                    schema,
                    Mapping.newBuilder()
                            .putTypes(request.type, Mapping.getDefaultInstance())
                            .build());
            joinValue = walk(request, source, null);
        }
        return new SourceScan(source, joinValue.relation(), joinValue.parentId());
    }

    /** A document of a new type has no join value until that type has been added to the relations. */
    private JoinValue walk(Request request, ByteString source, @Nullable SourceSink values) throws IOException {
        try (JsonParser parser = Sources.open(source)) {
            parser.enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
            SourceWalker walker =
                    new SourceWalker(schema, request.type, parser, values, newFields, request.earlierFields);
            walker.walk();
            if (isNew(request.type)) {
                return JoinValue.NONE;
            }
            return request.partial
                    ? walker.writtenJoinValue(request.parent)
                    : walker.checkedJoinValue(request.parent, source);
        }
    }

    private boolean isNew(String type) {
        return !type.isEmpty() && !schema.types().contains(type);
    }

    private static IndexSchema grow(IndexSchema schema, Mapping update) {
        IndexSchema grown = schema.with(Mappings.addDynamic(schema.mapping(), update));
        if (grown.mapping().equals(schema.mapping())) {
            throw MappingNames.invalid("the document's new fields contradict the mapping of another type");
        }
        return grown;
    }
}
