package dev.kindred.schema.mapping;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.values.Numbers;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Streams one document against its mapping. The coordinator and the shards both read documents with it, so they cannot
 * disagree on what a document means.
 */
public final class SourceWalker {
    private final IndexSchema schema;
    private final String typeName;
    private final DocumentType type;
    private final JsonParser parser;
    private final SourceSink sink;
    /** Null when only the shape of the document matters. */
    private final @Nullable ValueReader values;
    /** Null when unlisted fields are skipped. */
    private final @Nullable NewFields newFields;

    /** How many of the new fields came with earlier documents. */
    private final int earlierFields;

    private @Nullable JoinValue written;
    private int nestedDocuments;

    SourceWalker(
            IndexSchema schema,
            String type,
            JsonParser parser,
            @Nullable SourceSink sink,
            @Nullable NewFields newFields,
            int earlierFields) {
        this.earlierFields = earlierFields;
        this.schema = schema;
        this.typeName = type;
        this.type = schema.documentType(type);
        this.parser = parser;
        this.sink = sink == null ? SourceSink.NONE : sink;
        this.values = sink == null ? null : new ValueReader(sink);
        this.newFields = newFields;
    }

    /**
     * Passes a whole document's values to a sink. A field that is dynamic but unlisted is skipped: a {@link SourceScanner}
     * has listed every new one, so it can only be left from a time when it was not dynamic.
     *
     * @param type empty in an index without types
     * @param parent the parent's id that came beside the source, for a type with {@code _parent}; otherwise empty
     */
    public static JoinValue walk(IndexSchema schema, String type, String parent, ByteString source, SourceSink sink) {
        try (JsonParser parser = Sources.open(source)) {
            SourceWalker walker = new SourceWalker(schema, type, parser, sink, null, 0);
            walker.walk();
            return walker.checkedJoinValue(parent, source);
        } catch (IOException e) {
            throw Sources.malformed(e);
        }
    }

    void walk() throws IOException {
        members(type.root());
        Sources.checkEnd(parser);
    }

    /** What the document says of its family, which in part of a document may be incomplete. */
    JoinValue writtenJoinValue(String parent) {
        Relations relations = schema.relations();
        if (!parent.isEmpty() && (!relations.areTypes() || relations.isRoot(typeName))) {
            throw KindredException.illegalArgument(
                    typeName.isEmpty()
                            ? "[parent] needs a type with [_parent]; with a join field, name the parent in the document"
                            : "[parent] is given, but the type [" + typeName + "] has no [_parent]");
        }
        if (relations.areTypes()) {
            return new JoinValue(typeName, parent);
        }
        return written == null ? JoinValue.NONE : written;
    }

    JoinValue checkedJoinValue(String parent, ByteString source) throws IOException {
        JoinValue joinValue = writtenJoinValue(parent);
        if (written == null && !schema.relations().areTypes()) {
            return joinValue;
        }
        JoinValue checked = joinValue.checkedAgainst(schema.relations());
        AllowedFields.check(schema.relations(), checked.relation(), source);
        return checked;
    }

    private void members(MappedObject object) throws IOException {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            parser.nextToken();
            member(object, name);
        }
    }

    private void member(MappedObject object, String name) throws IOException {
        MappedNode node = find(object, name);
        if (node != null) {
            value(node);
        } else if (name.indexOf('.') >= 0 || name.isBlank()) {
            dottedMember(object, name);
        } else if (!admits(object, name)) {
            parser.skipChildren();
        } else if (parser.currentToken() == JsonToken.START_ARRAY) {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                member(object, name);
            }
        } else if (parser.currentToken() != JsonToken.VALUE_NULL) {
            value(add(object, name, parser.currentToken()));
        }
    }

    /** Reads {@code "a.b": 1} as {@code "a": {"b": 1}}. */
    private void dottedMember(MappedObject object, String name) throws IOException {
        int dot = name.indexOf('.');
        String first = dot < 0 ? name : name.substring(0, dot);
        MappedNode node = find(object, first);
        if (node == null && !admits(object, first)) {
            parser.skipChildren();
            return;
        }
        MappingNames.split(name);
        if (!((node == null ? add(object, first, JsonToken.START_OBJECT) : node) instanceof MappedObject inner)) {
            throw invalid("the field [" + MappingNames.join(object.path(), first)
                    + "] is not an object, so it cannot hold " + Values.quote(name));
        }
        if (!inner.isEnabled()) {
            parser.skipChildren();
            return;
        }
        start(inner);
        member(inner, name.substring(dot + 1));
        end(inner);
    }

    private void value(MappedNode node) throws IOException {
        if (node instanceof MappedField join && join.isJoin()) {
            written = parser.currentToken() == JsonToken.VALUE_NULL ? null : JoinValue.read(join, parser);
        } else if (node instanceof MappedObject object && !object.isEnabled()) {
            parser.skipChildren();
        } else if (parser.currentToken() == JsonToken.START_ARRAY && !readsArrays(node)) {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                value(node);
            }
        } else {
            switch (node) {
                case MappedField field -> field(field);
                case MappedObject object -> object(object);
            }
        }
    }

    private static boolean readsArrays(MappedNode node) {
        return node instanceof MappedField field && field.type().shape() == DataType.Shape.ANY;
    }

    private void object(MappedObject object) throws IOException {
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            start(object);
            members(object);
            end(object);
        } else if (parser.currentToken() != JsonToken.VALUE_NULL) {
            throw invalid("the field [" + object.path() + "] is mapped as an object, but has the value "
                    + Values.quote(parser.getText()));
        }
    }

    private void field(MappedField field) throws IOException {
        if (field.isAlias()) {
            throw invalid("cannot write to the field alias [" + field.path() + "]");
        }
        if (parser.currentToken().isStructStart()) {
            structure(field);
        } else {
            scalar(field);
        }
    }

    /** An object or an array can be read only once, so it does not go to multi-fields or to {@code copy_to}. */
    private void structure(MappedField field) throws IOException {
        if (field.type().shape() == DataType.Shape.SCALAR) {
            if (!field.definition().getIgnoreMalformed()) {
                throw ValueReader.failure(field, "its value is an object");
            }
            parser.skipChildren();
            sink.malformed(field);
        } else if (values == null) {
            parser.skipChildren();
        } else {
            values.readStructure(field, parser);
        }
    }

    private void scalar(MappedField field) throws IOException {
        if (values != null) {
            values.readScalar(field, parser);
        }
        if (values != null && newFields != null && newFields.isDefinedAfter(earlierFields, field)) {
            refuseFraction(field);
        }
        for (int i = 0; i < field.definition().getCopyToCount(); i++) {
            copy(field, field.definition().getCopyTo(i));
        }
    }

    /** In {@code [1, 1.5]} the first value maps a new field as a long, which would drop the fraction of the second. */
    private void refuseFraction(MappedField field) throws IOException {
        if (field.type().id() != FieldType.FIELD_TYPE_LONG || parser.currentToken() == JsonToken.VALUE_NUMBER_INT) {
            return;
        }
        String text = parser.getText();
        String name = field.path().substring(field.path().lastIndexOf('.') + 1);
        if (Numbers.isNumber(text)
                && Double.parseDouble(text) % 1 != 0
                && type.rules()
                                .define(field.path(), name, parser.currentToken(), text)
                                .getType()
                        != FieldType.FIELD_TYPE_LONG) {
            throw ValueReader.failure(
                    field,
                    "the field is new, and has both whole numbers and " + Values.quote(text)
                            + "; map it first, as a float or a double");
        }
    }

    private void copy(MappedField source, String target) throws IOException {
        MappedNode node = type.root();
        for (int start = 0; node instanceof MappedObject object; ) {
            int dot = target.indexOf('.', start);
            String name = dot < 0 ? target.substring(start) : target.substring(start, dot);
            node = find(object, name);
            if (node == null) {
                if (parser.currentToken() == JsonToken.VALUE_NULL || !admits(object, name)) {
                    return;
                }
                node = add(object, name, dot < 0 ? parser.currentToken() : JsonToken.START_OBJECT);
            }
            if (!SchemaCheck.canCopy(source, node, dot < 0)) {
                throw invalid(SchemaCheck.cannotCopy(source, target));
            }
            start = dot + 1;
        }
        if (values != null) {
            values.readScalar((MappedField) node, parser);
        }
    }

    private void start(MappedObject object) {
        if (object.isNested()) {
            MappingLimits.check(++nestedDocuments, MappingLimits.MAX_NESTED_DOCUMENTS, "nested objects in a document");
            sink.startNested(object);
        }
    }

    private void end(MappedObject object) {
        if (object.isNested()) {
            sink.endNested();
        }
    }

    private @Nullable MappedNode find(MappedObject object, String name) {
        MappedNode node = object.members().get(name);
        return node != null || newFields == null ? node : newFields.find(typeName, object, name);
    }

    /** Whether an unlisted member is to be added. Refuses one that cannot be in the document at all. */
    private boolean admits(MappedObject object, String name) {
        if (object.path().isEmpty() && MappingNames.isMetadata(name)) {
            throw invalid("[" + name + "] is a metadata field, and cannot be inside a document");
        }
        if (object.dynamic() == DynamicMode.DYNAMIC_MODE_STRICT) {
            String within = object.path().isEmpty() ? (typeName.isEmpty() ? "_doc" : typeName) : object.path();
            throw new KindredException(
                    ErrorCode.STRICT_MAPPING,
                    "mapping set to strict, dynamic introduction of " + Values.quote(name) + " within [" + within
                            + "] is not allowed");
        }
        return newFields != null && object.dynamic() == DynamicMode.DYNAMIC_MODE_TRUE;
    }

    private MappedNode add(MappedObject object, String name, JsonToken token) throws IOException {
        return requireNonNull(newFields)
                .add(
                        typeName,
                        type.rules(),
                        object,
                        name,
                        token,
                        token == JsonToken.VALUE_STRING ? parser.getText() : "");
    }

    private static KindredException invalid(String reason) {
        return new KindredException(ErrorCode.INVALID_DOCUMENT, reason);
    }
}
