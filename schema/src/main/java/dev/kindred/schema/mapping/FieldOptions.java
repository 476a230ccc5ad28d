package dev.kindred.schema.mapping;

import com.google.common.primitives.Longs;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Numbers;
import dev.kindred.schema.values.Values;
import java.util.Set;

/** Which options each type has, what their defaults are, and which of them can change once there are documents. */
final class FieldOptions {
    private static final Set<String> OF_VALUES = Set.of("index", "doc_values", "store", "fields", "copy_to", "meta");
    private static final Set<String> CHANGEABLE = Set.of(
            "fields",
            "copy_to",
            "meta",
            "search_analyzer",
            "search_quote_analyzer",
            "ignore_above",
            "use_similarity",
            "eager_global_ordinals",
            "coerce",
            "ignore_malformed",
            "path",
            "relations",
            "on_delete",
            "allowed_fields");

    private static final FieldMapping DEFAULTS = FieldMapping.newBuilder()
            .setIndex(true)
            .setDocValues(true)
            .setStore(false)
            .setNorms(false)
            .setIndexOptions(IndexDetail.INDEX_DETAIL_DOCS)
            .setAnalyzer("default")
            .setFielddata(false)
            .setExtensible(false)
            .setTermVector("no")
            .setIgnoreAbove(Integer.MAX_VALUE)
            .setUseSimilarity(false)
            .setEagerGlobalOrdinals(false)
            .setFormat(DateFormat.DEFAULT.pattern())
            .setNullValue(Values.NULL)
            .build();

    private FieldOptions() {}

    /** Refuses an option that the field's type does not have. */
    static void check(String path, FieldMapping field) {
        if (field.getType() == FieldType.UNRECOGNIZED
                || field.getDynamic() == DynamicMode.UNRECOGNIZED
                || field.getIndexOptions() == IndexDetail.UNRECOGNIZED
                || field.getOnDeleteMap().containsValue(DeletePolicy.UNRECOGNIZED)
                || !field.getUnknownFields().asMap().isEmpty()) {
            throw KindredException.unsupported("the definition of field [" + path + "], which is from a newer version");
        }
        for (FieldDescriptor option : field.getAllFields().keySet()) {
            checkOption(path, field.getType(), option.getName());
        }
    }

    /** Refuses multi-fields or properties where the type has none. */
    static void checkMembers(String path, FieldMapping field) {
        if (field.getFieldsCount() > 0) {
            checkOption(path, field.getType(), "fields");
        }
        if (field.getPropertiesCount() > 0) {
            checkOption(path, field.getType(), "properties");
        }
    }

    /** The same definition with its type set, and without the options that only repeat their defaults. */
    static FieldMapping.Builder withoutDefaults(FieldMapping field) {
        FieldMapping defaults = defaultsOf(field.getType());
        FieldMapping.Builder lean = field.toBuilder().setType(field.getType());
        field.getAllFields().forEach((option, value) -> {
            if (!option.isRepeated()
                    && defaults.hasField(option)
                    && defaults.getField(option).equals(value)) {
                lean.clearField(option);
            }
        });
        if (lean.hasNullValue()) {
            lean.setNullValue(asType(field.getType(), lean.getNullValue()));
        }
        if (lean.getSearchQuoteAnalyzer()
                .equals(lean.hasSearchAnalyzer() ? lean.getSearchAnalyzer() : lean.getAnalyzer())) {
            lean.clearSearchQuoteAnalyzer();
        }
        return lean.getSearchAnalyzer().equals(lean.getAnalyzer()) ? lean.clearSearchAnalyzer() : lean;
    }

    /** Refuses a change that the documents already indexed would not reflect. Both must be without defaults. */
    static void checkChange(String path, FieldMapping current, FieldMapping update) {
        for (FieldDescriptor option : FieldMapping.getDescriptor().getFields()) {
            boolean same = current.getField(option).equals(update.getField(option))
                    && (option.isRepeated() || current.hasField(option) == update.hasField(option));
            if (!same && !CHANGEABLE.contains(option.getName())) {
                throw KindredException.illegalArgument("cannot change the parameter [" + option.getName()
                        + "] of field [" + path + "]; reindex into a new index, or add a multi-field");
            }
        }
    }

    /** A value as its field would hold it. One that does not suit the field is left for a later check to refuse. */
    private static Value asType(FieldType type, Value value) {
        String text = Values.toText(value);
        if (FieldTypes.isNumber(type)) {
            Long whole = new NumberCodec(type, 1).isIntegral() ? Longs.tryParse(text) : null;
            if (whole != null) {
                return Values.of(whole);
            }
            return Numbers.isNumber(text) ? Values.of(Numbers.parseDouble(text)) : value;
        }
        boolean isBoolean = type == FieldType.FIELD_TYPE_BOOLEAN && (text.equals("true") || text.equals("false"));
        return isBoolean ? Values.of(Values.parseBoolean(text)) : Values.of(text);
    }

    private static FieldMapping defaultsOf(FieldType type) {
        return switch (type) {
            case FIELD_TYPE_TEXT ->
                DEFAULTS.toBuilder()
                        .setDocValues(false)
                        .setNorms(true)
                        .setIndexOptions(IndexDetail.INDEX_DETAIL_POSITIONS)
                        .build();
            case FIELD_TYPE_BINARY -> DEFAULTS.toBuilder().setDocValues(false).build();
            case FIELD_TYPE_JOIN ->
                DEFAULTS.toBuilder().setEagerGlobalOrdinals(true).build();
            default -> DEFAULTS;
        };
    }

    private static void checkOption(String path, FieldType type, String option) {
        if (!option.equals("type") && !has(type, option)) {
            throw MappingNames.invalid("unknown parameter [" + option + "] on field [" + path + "] of type ["
                    + FieldTypes.nameOf(type) + "]");
        }
    }

    private static boolean has(FieldType type, String option) {
        Set<String> own = switch (type) {
            case FIELD_TYPE_OBJECT -> Set.of("properties", "dynamic", "enabled");
            case FIELD_TYPE_NESTED ->
                Set.of("properties", "dynamic", "enabled", "include_in_parent", "include_in_root");
            case FIELD_TYPE_ALIAS -> Set.of("path");
            case FIELD_TYPE_JOIN ->
                Set.of("relations", "extensible", "on_delete", "allowed_fields", "eager_global_ordinals", "meta");
            case FIELD_TYPE_BINARY -> Set.of("store", "doc_values", "meta");
            case FIELD_TYPE_TEXT ->
                Set.of(
                        "analyzer",
                        "search_analyzer",
                        "search_quote_analyzer",
                        "norms",
                        "index_options",
                        "position_increment_gap",
                        "fielddata",
                        "term_vector",
                        "similarity",
                        "eager_global_ordinals");
            case FIELD_TYPE_KEYWORD ->
                Set.of(
                        "null_value",
                        "ignore_above",
                        "normalizer",
                        "norms",
                        "index_options",
                        "similarity",
                        "use_similarity",
                        "eager_global_ordinals");
            case FIELD_TYPE_BOOLEAN -> Set.of("null_value");
            case FIELD_TYPE_DATE -> Set.of("null_value", "ignore_malformed", "format", "locale", "print_format");
            case FIELD_TYPE_IP -> Set.of("null_value", "ignore_malformed");
            case FIELD_TYPE_SCALED_FLOAT -> Set.of("null_value", "ignore_malformed", "coerce", "scaling_factor");
            default -> Set.of("null_value", "ignore_malformed", "coerce");
        };
        return own.contains(option)
                || (OF_VALUES.contains(option) && (own.contains("null_value") || type == FieldType.FIELD_TYPE_TEXT));
    }
}
