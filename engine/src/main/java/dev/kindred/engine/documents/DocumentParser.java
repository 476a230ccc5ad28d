package dev.kindred.engine.documents;

import dev.kindred.engine.fields.FieldIndexer;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.JoinValue;
import dev.kindred.schema.mapping.MappingLimits;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.mapping.SourceWalker;
import dev.kindred.schema.values.Values;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.index.Term;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Parses documents against one version of a mapping. Thread-safe and deterministic. Whatever a document holds, it
 * throws nothing but a {@link KindredException}: any other exception stops the shard.
 */
public final class DocumentParser {
    private static final FieldType TERM = FieldIndexer.termLayout(DocValuesType.NONE);
    private static final FieldType SORTED_TERM = FieldIndexer.termLayout(DocValuesType.SORTED);
    private static final FieldType BINARY_TERM = FieldIndexer.termLayout(DocValuesType.BINARY);

    private static final int LARGE_SOURCE_BYTES = 64 << 10;
    /** A long string is decoded before it can be weighed, and Lucene buffers the source that it stores. */
    private static final int COPIES_OF_A_LARGE_SOURCE = 5;

    /** What all the documents of a relation index alike. Doc values are named only where they apply. */
    private record RelationFields(
            IndexableField name,
            @Nullable String ownIdValues,
            @Nullable String parentIdValues) {}

    private final Fields fields;
    private final Map<String, RelationFields> byRelation = new HashMap<>();

    public DocumentParser(Fields fields) {
        this.fields = fields;
        Relations relations = fields.schema().relations();
        for (String relation : relations.names()) {
            String parent = relations.parentOf(relation);
            byRelation.put(
                    relation,
                    new RelationFields(
                            FieldIndexer.term(relations.field(), new BytesRef(relation), SORTED_TERM),
                            relations.mayHaveChildren(relation) ? MetaFields.parentIdValues(relation) : null,
                            parent == null ? null : MetaFields.parentIdValues(parent)));
        }
    }

    /**
     * Throws a {@link KindredException} that names the field and the cause if the document does not suit the mapping.
     *
     * @param reserve is told of the heap that the document takes as it grows, and may throw to abandon it
     */
    public ParsedDocument parse(SourceDocument document, LongConsumer reserve) {
        IndexSchema schema = fields.schema();
        if (schema.isTyped()
                ? !schema.types().contains(document.type())
                : !document.type().isEmpty()) {
            throw KindredException.illegalArgument("the index has no type " + Values.quote(document.type()));
        }
        int sourceBytes = document.source().size();
        reserve.accept(sourceBytes > LARGE_SOURCE_BYTES ? (long) COPIES_OF_A_LARGE_SOURCE * sourceBytes : sourceBytes);
        Term key = MetaFields.keyTerm(document.type(), document.id());
        IndexableField keyField = term(key.field(), key.bytes(), TERM);
        BlockBuilder block = new BlockBuilder(fields, keyField, reserve);
        JoinValue joinValue = SourceWalker.walk(schema, document.type(), document.parent(), document.source(), block);

        Document root = block.root();
        BytesRef id = schema.isTyped() ? new BytesRef(document.id()) : key.bytes();
        root.add(keyField);
        root.add(new SortedDocValuesField(MetaFields.ID_VALUES, id));
        root.add(new StoredField(
                MetaFields.SOURCE,
                schema.storedSource(document.type()).apply(document.source()).toByteArray()));
        if (!document.routing().isEmpty()) {
            root.add(term(MetaFields.ROUTING, new BytesRef(document.routing()), BINARY_TERM));
        }
        if (schema.isTyped()) {
            addType(root, document, id);
        }
        addJoinValue(root, joinValue, id);
        return new ParsedDocument(
                key, block.finish(), joinValue.relation(), joinValue.parentId(), block.mayOverflowPositions());
    }

    private void addType(Document root, SourceDocument document, BytesRef id) {
        root.add(term(MetaFields.ID, id, TERM));
        if (!fields.schema().relations().areTypes()) {
            root.add(term(MetaFields.TYPE, new BytesRef(document.type()), SORTED_TERM));
        }
        if (!document.parent().isEmpty()) {
            root.add(term(MetaFields.PARENT, new BytesRef(document.parent()), SORTED_TERM));
        }
    }

    private void addJoinValue(Document root, JoinValue joinValue, BytesRef id) {
        RelationFields relation = byRelation.get(joinValue.relation());
        if (relation == null) {
            return;
        }
        root.add(relation.name());
        if (relation.ownIdValues() != null) {
            root.add(new SortedDocValuesField(relation.ownIdValues(), id));
        }
        if (relation.parentIdValues() != null) {
            root.add(new SortedDocValuesField(relation.parentIdValues(), new BytesRef(joinValue.parentId())));
        }
    }

    private static IndexableField term(String name, BytesRef value, FieldType layout) {
        if (value.length > MappingLimits.MAX_TERM_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "[" + name + "] is longer than " + MappingLimits.MAX_TERM_BYTES + " bytes");
        }
        return FieldIndexer.term(name, value, layout);
    }
}
