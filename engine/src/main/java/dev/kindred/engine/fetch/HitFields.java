package dev.kindred.engine.fetch;

import dev.kindred.engine.fields.ConstantKeywordSearchField;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.sort.ShownValues;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.FieldAndFormat;
import dev.kindred.proto.v1.Hit;
import dev.kindred.proto.v1.HitField;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** The {@code fields} of hits: from stored fields, from doc values and from the source. The later of these wins. */
final class HitFields {
    private static final int MAX_PATTERNS = 1_024;
    private static final int BYTES_PER_READER = 1_024;

    @FunctionalInterface
    private interface FieldReader {
        List<Value> read(FetchedDocument document) throws IOException;
    }

    private final ShardScope scope;
    private final IndexSchema schema;
    private final Map<String, FieldReader> readers = new LinkedHashMap<>();
    private final Set<String> shownAsJson = new HashSet<>();
    private String joinFieldFromSource = "";

    HitFields(ShardScope scope, FetchOptions options) {
        if (options.getStoredFieldsCount() + options.getDocvalueFieldsCount() + options.getFieldsCount()
                > MAX_PATTERNS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "[fields], [docvalue_fields] and [stored_fields] may list at most " + MAX_PATTERNS
                            + " names together");
        }
        this.scope = scope;
        this.schema = scope.fields().schema();
        options.getStoredFieldsList().forEach(this::addStored);
        options.getDocvalueFieldsList().forEach(this::addDocValues);
        options.getFieldsList().forEach(this::addFromSource);
    }

    void addTo(Hit.Builder hit, FetchedDocument document) throws IOException {
        for (Map.Entry<String, FieldReader> reader : readers.entrySet()) {
            List<Value> values = reader.getValue().read(document);
            if (!values.isEmpty()) {
                HitField.Builder field = hit.addFieldsBuilder()
                        .setName(reader.getKey())
                        .addAllValues(values)
                        .setJson(shownAsJson.contains(reader.getKey()));
                if (reader.getKey().equals(joinFieldFromSource)) {
                    field.setParent(document.segment()
                            .joinValue(schema.relations(), document.localRoot())
                            .parentId());
                }
            }
        }
    }

    private void addStored(String pattern) {
        forEachField(pattern, (name, field) -> {
            if (field.mapped().definition().getStore()) {
                readers.put(
                        name,
                        document -> document.segment().storedValues(field, document.doc() - document.leaf().docBase));
            }
        });
    }

    private void addDocValues(FieldAndFormat wanted) {
        addMetadata(wanted.getField());
        forEachField(wanted.getField(), (name, field) -> {
            // A pattern skips fields without doc values; such a field is refused only if it is named exactly.
            if (!readers.containsKey(name) && (field.hasDocValues() || !Wildcards.isPattern(wanted.getField()))) {
                ShownValues values = new ShownValues(field, wanted.getFormat(), scope.leaves());
                readers.put(name, document -> values.of(document.doc()));
            }
        });
    }

    private void addFromSource(FieldAndFormat wanted) {
        addMetadata(wanted.getField());
        forEachField(wanted.getField(), (name, field) -> {
            if (schema.field(name) != null) {
                SourceField source = SourceField.of(schema, field.mapped(), wanted.getFormat());
                readers.put(name, source::valuesOf);
                if (field.type().showsJson(source.format())) {
                    shownAsJson.add(name);
                } else {
                    shownAsJson.remove(name);
                }
                if (field.mapped().isJoin()) {
                    joinFieldFromSource = name;
                } else if (field instanceof ConstantKeywordSearchField) {
                    readers.put(
                            name,
                            document -> List.of(
                                    Values.of(field.mapped().definition().getValue())));
                }
            } else if (field.hasDocValues()) {
                addDocValues(wanted);
            }
        });
    }

    /** The metadata that has no doc values of the usual kind. */
    private void addMetadata(String name) {
        if (name.equals("_index")) {
            readers.put(name, document -> List.of(Values.of(scope.index().name())));
        } else if (name.equals(MetaFields.SEQ_NO)) {
            // A nested object has that of its document.
            readers.put(name, document -> List.of(Values.of(document.segment().seqNo(document.localRoot()))));
        } else if (name.equals(MetaFields.ROUTING)) {
            readers.put(name, document -> {
                String routing = document.segment().routing(document.localRoot());
                return routing.isEmpty() ? List.of() : List.of(Values.of(routing));
            });
        }
    }

    private void forEachField(String pattern, BiConsumer<String, SearchField> action) {
        scope.account().checkCancelled();
        int known = readers.size();
        for (String name : Wildcards.isPattern(pattern) ? schema.pathsMatching(pattern) : List.of(pattern)) {
            SearchField field = scope.fields().field(name);
            if (field != null) {
                action.accept(name, field);
            }
        }
        scope.account().reserve((long) (readers.size() - known) * BYTES_PER_READER, "the fields of hits");
    }
}
