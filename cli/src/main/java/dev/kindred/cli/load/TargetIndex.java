package dev.kindred.cli.load;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.cli.files.Column;
import dev.kindred.cli.files.ColumnType;
import dev.kindred.cli.files.MixedNumbers;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.GetIndicesRequest;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexDescription;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.MultiGetRequest;
import dev.kindred.proto.v1.PutMappingRequest;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.rest.json.Json;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.mapping.MappedNode;
import dev.kindred.schema.types.BooleanType;
import dev.kindred.schema.types.DataType;
import io.grpc.Channel;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The index that a load fills, as far as the loader needs to know and shape it. */
final class TargetIndex {
    private static final int KEYWORD_CHARS = 256;
    private static final Pattern ISO_FORMAT =
            Pattern.compile("((strict_)?date(_optional_time)?|yyyy-MM-dd)(\\|\\|epoch_millis)?");

    private final Channel api;
    private final String name;

    TargetIndex(Channel api, String name) {
        this.api = api;
        this.name = name;
    }

    String name() {
        return name;
    }

    boolean exists() {
        return !describe().isEmpty();
    }

    void create(IndexDefinition definition) {
        var unused = IndicesGrpc.newBlockingStub(api)
                .createIndex(CreateIndexRequest.newBuilder()
                        .setIndex(name)
                        .setDefinition(definition)
                        .build());
    }

    /** Creates the index, or adds to its mapping. Either way a definition that contradicts the index is refused. */
    void define(IndexDefinition definition) {
        if (exists()) {
            addToMapping(definition.getMapping());
        } else {
            create(definition);
        }
    }

    /** The schema, after creating the index if need be, since templates may give it fields. */
    IndexSchema schema() {
        if (!exists()) {
            create(IndexDefinition.getDefaultInstance());
        }
        List<IndexDescription> indices = describe();
        IndexDefinition definition = indices.stream()
                .map(IndexDescription::getDefinition)
                .filter(candidate -> indices.size() == 1
                        || candidate.getAliasesList().stream()
                                .anyMatch(alias -> alias.getName().equals(name) && alias.getIsWriteIndex()))
                .findFirst()
                .orElseThrow(() -> KindredException.illegalArgument(
                        "[" + name + "] names several indices, and none is its write index"));
        return IndexSchema.of(definition.getMapping(), definition.getSettings().getAnalysis());
    }

    void addToMapping(Mapping mapping) {
        var unused = IndicesGrpc.newBlockingStub(api)
                .putMapping(PutMappingRequest.newBuilder()
                        .setIndices(selector())
                        .setMapping(mapping)
                        .build());
    }

    Map<String, ColumnType> columnTypes() {
        Map<String, ColumnType> types = new HashMap<>();
        for (MappedNode node : schema().nodes()) {
            if (node instanceof MappedField field) {
                types.put(field.path(), columnTypeOf(field));
            }
        }
        return types;
    }

    /**
     * Maps the columns that have no field, by what all of their cells hold; the server would go by the first alone.
     * A mapping that has its own rules for new fields is left to them.
     *
     * @return the columns that were mapped
     */
    List<Column> mapNewColumns(List<Column> columns, Set<String> keywords) {
        IndexSchema schema = schema();
        if (hasOwnRules(schema)) {
            return List.of();
        }
        List<Column> added = columns.stream()
                .filter(column -> !column.empty() && schema.field(column.field()) == null)
                .toList();
        Mapping.Builder mapping = Mapping.newBuilder();
        added.forEach(column -> mapping.putProperties(
                column.field(),
                keywords.contains(column.field())
                        ? ofType(FieldType.FIELD_TYPE_KEYWORD).build()
                        : fieldFor(column.type())));
        addToMapping(mapping.build());
        return added;
    }

    /** Keeps the first values of new keys from giving them the wrong types, unless the mapping has its own rules. */
    void prepareFor(MixedNumbers mixed) {
        IndexSchema schema = schema();
        if (hasOwnRules(schema)) {
            return;
        }
        mixed.placeholders().forEach((path, reason) -> {
            if (schema.field(path) == null) {
                throw KindredException.illegalArgument(reason);
            }
        });
        // A path into an object that is mapped already is left alone, since that object may have rules too.
        Mapping.Builder mapping = Mapping.newBuilder();
        mixed.decimals().stream()
                .filter(path -> !schema.mapping().containsProperties(path.replaceFirst("\\..*", "")))
                .forEach(path -> mapping.putProperties(path, fieldFor(ColumnType.DECIMAL)));
        if (mapping.getPropertiesCount() > 0) {
            addToMapping(mapping.build());
        }
    }

    /** The relation of each of these ids that is in the index. */
    Map<String, String> relationsOf(Collection<String> ids, String joinField) {
        MultiGetRequest.Builder request = MultiGetRequest.newBuilder();
        ids.forEach(id -> request.addGetsBuilder()
                .setAddress(DocumentAddress.newBuilder().setIndex(name).setId(id))
                .setSource(SourceFilter.newBuilder().addIncludes(joinField)));
        Map<String, String> relations = new HashMap<>();
        for (GetResult found :
                DocumentsGrpc.newBlockingStub(api).multiGet(request.build()).getResultsList()) {
            JsonNode join = Json.parse(found.getSource().toByteArray()).node().path(joinField);
            if (!join.isMissingNode()) {
                relations.put(found.getAddress().getId(), (join.isObject() ? join.path("name") : join).asText());
            }
        }
        return relations;
    }

    private static boolean hasOwnRules(IndexSchema schema) {
        Mapping mapping = schema.mapping();
        return schema.isTyped()
                || mapping.getDynamic() != DynamicMode.DYNAMIC_MODE_TRUE
                || mapping.getDynamicTemplatesCount() > 0;
    }

    private static ColumnType columnTypeOf(MappedField field) {
        DataType type = field.type();
        if (type.isDate()) {
            // A format of the user's own says how the cells are written, so they go as they are.
            return readsIsoDates(field) ? ColumnType.DATE : ColumnType.TEXT;
        }
        if (type instanceof BooleanType) {
            return ColumnType.BOOLEAN;
        }
        return switch (type.valueKind()) {
            case INTEGER -> ColumnType.INTEGER;
            case DECIMAL -> ColumnType.DECIMAL;
            case STRING, BYTES, NONE -> ColumnType.TEXT;
        };
    }

    private static boolean readsIsoDates(MappedField field) {
        String format = field.definition().getFormat();
        return format.isEmpty() || ISO_FORMAT.matcher(format).matches();
    }

    private static FieldMapping fieldFor(ColumnType type) {
        return switch (type) {
            case TEXT ->
                ofType(FieldType.FIELD_TYPE_TEXT)
                        .putFields(
                                "keyword",
                                ofType(FieldType.FIELD_TYPE_KEYWORD)
                                        .setIgnoreAbove(KEYWORD_CHARS)
                                        .build())
                        .build();
            case INTEGER -> ofType(FieldType.FIELD_TYPE_LONG).build();
            case DECIMAL -> ofType(FieldType.FIELD_TYPE_DOUBLE).build();
            case BOOLEAN -> ofType(FieldType.FIELD_TYPE_BOOLEAN).build();
            case DATE -> ofType(FieldType.FIELD_TYPE_DATE).build();
        };
    }

    private static FieldMapping.Builder ofType(FieldType type) {
        return FieldMapping.newBuilder().setType(type);
    }

    private List<IndexDescription> describe() {
        return IndicesGrpc.newBlockingStub(api)
                .getIndices(GetIndicesRequest.newBuilder()
                        .setIndices(selector().setIgnoreUnavailable(true))
                        .build())
                .getIndicesList();
    }

    private IndexSelector.Builder selector() {
        return IndexSelector.newBuilder().addNames(name);
    }
}
