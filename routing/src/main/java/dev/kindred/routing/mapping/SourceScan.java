package dev.kindred.routing.mapping;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Mapping;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What a coordinator must know of a document before it can send it to a shard.
 *
 * <p>A scan streams over the source once, without decoding values. Only a document that brings new fields is then read
 * in full, so that one which a shard would refuse adds nothing to the mapping.
 *
 * @param source what to store: plain JSON, without the byte-order mark or comments that the original may have had
 * @param relation empty if the document has none
 * @param parentId empty if it has no parent
 * @param update the new fields or type, for {@link Mappings#addDynamic}; null if there are none. After submitting it,
 *     scan again against the index's new schema until this is null: another writer may have come first.
 * @param schema the given schema with that update, against which to scan the next document of a bulk
 */
public record SourceScan(
        ByteString source,
        String relation,
        String parentId,
        @Nullable Mapping update,
        Schema schema) {
    /**
     * Scans a whole document.
     *
     * @param type from {@link Schema#resolveType}
     * @param parent the parent's id that came beside the source, for a type with {@code _parent}; otherwise empty
     */
    public static SourceScan of(Schema schema, String type, String parent, ByteString source) {
        return new Request(schema, type, parent, false).scan(source);
    }

    /** Scans the changes of an update, whose join field may give a name alone, a parent alone, or be absent. */
    public static SourceScan ofPartial(Schema schema, String type, String parent, ByteString source) {
        return new Request(schema, type, parent, true).scan(source);
    }

    private record Request(Schema schema, String type, String parent, boolean partial) {
        SourceScan scan(ByteString source) {
            if (!source.isValidUtf8()) {
                throw new KindredException(
                        ErrorCode.INVALID_DOCUMENT, "failed to parse the document: it is not valid UTF-8");
            }
            try {
                try {
                    return scanPlain(source);
                } catch (JsonParseException notPlain) {
                    // Marks and comments are rare, so they are looked for only once plain JSON has failed.
                    return scanPlain(Sources.clean(source));
                }
            } catch (IOException e) {
                throw Sources.malformed(e);
            }
        }

        private SourceScan scanPlain(ByteString source) throws IOException {
            NewFields newFields = new NewFields(schema, schema.documentType(type));
            Kinship kinship = walk(source, null, newFields);
            if (newFields.isEmpty() && !isNewType()) {
                return new SourceScan(source, kinship.relation(), kinship.parentId(), null, schema);
            }
            // Growing a schema costs time in its size, so a document that is going to fail must do so first.
            walk(source, SourceSink.NONE, newFields);
            Mapping fields = newFields.toMapping();
            Mapping update = type.isEmpty()
                    ? fields
                    : Mapping.newBuilder().putTypes(type, fields).build();
            Schema grown = schema.with(Mappings.addDynamic(schema.mapping(), update));
            if (grown.mapping().equals(schema.mapping())) {
                throw Names.invalid("the document's new fields contradict the mapping of another type");
            }
            if (isNewType()) {
                kinship = new Request(grown, type, parent, partial).walk(source, null, null);
            }
            return new SourceScan(source, kinship.relation(), kinship.parentId(), update, grown);
        }

        /** A new type has no kinship until it is among the relations. */
        private Kinship walk(ByteString source, @Nullable SourceSink values, @Nullable NewFields newFields)
                throws IOException {
            try (JsonParser parser = Sources.open(source)) {
                parser.enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);
                SourceWalker walker = new SourceWalker(schema, type, parser, values, newFields);
                walker.walk();
                if (isNewType()) {
                    return Kinship.NONE;
                }
                return partial ? walker.writtenKinship(parent) : walker.checkedKinship(parent, source);
            }
        }

        private boolean isNewType() {
            return !type.isEmpty() && !schema.types().contains(type);
        }
    }
}
