package dev.kindred.schema.mapping;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.DynamicMode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Turns definitions in normal form into nodes, checking all that can be checked of one field alone. */
record NodeCompiler(AnalysisParts analysis) {
    private static final Set<String> TERM_VECTORS = Set.of(
            "yes",
            "with_positions",
            "with_offsets",
            "with_positions_offsets",
            "with_positions_payloads",
            "with_positions_offsets_payloads");

    MappedObject root(Mapping mapping) {
        FieldMapping definition = FieldMapping.newBuilder()
                .putAllProperties(mapping.getPropertiesMap())
                .build();
        return object("", "", definition, mapping.getDynamic());
    }

    MappedNode member(MappedObject parent, String name, FieldMapping definition) {
        String path = MappingNames.join(parent.path(), name);
        if (MappingNames.isMetadata(path)) {
            throw MappingNames.invalid("[" + path + "] is a metadata field, and cannot be mapped");
        }
        if (FieldTypes.isObject(definition.getType())) {
            String nestedPath = definition.getType() == FieldType.FIELD_TYPE_NESTED ? path : parent.nestedPath();
            return object(
                    path, nestedPath, definition, definition.hasDynamic() ? definition.getDynamic() : parent.dynamic());
        }
        if (definition.getType() == FieldType.FIELD_TYPE_JOIN && !parent.path().isEmpty()) {
            throw MappingNames.invalid("the join field [" + path + "] cannot be inside an object");
        }
        return field(path, parent.nestedPath(), definition);
    }

    private MappedObject object(String path, String nestedPath, FieldMapping definition, DynamicMode dynamic) {
        Map<String, MappedNode> members = new HashMap<>();
        MappedObject object =
                new MappedObject(path, nestedPath, definition, dynamic, Collections.unmodifiableMap(members));
        definition.getPropertiesMap().forEach((name, member) -> members.put(name, member(object, name, member)));
        return object;
    }

    private MappedField field(String path, String nestedPath, FieldMapping definition) {
        List<MappedField> multiFields = new ArrayList<>();
        new TreeMap<>(definition.getFieldsMap()).forEach((name, multiField) -> {
            checkMultiField(path, name, multiField);
            multiFields.add(field(path + "." + name, nestedPath, multiField));
        });
        try {
            checkText(definition);
            MappedField field = new MappedField(
                    path,
                    nestedPath,
                    definition,
                    List.copyOf(multiFields),
                    codecOf(definition),
                    dateFormatOf(definition));
            if (definition.hasNullValue()) {
                new ValueReader(SourceSink.NONE).readText(field, Values.toText(definition.getNullValue()));
            }
            return field;
        } catch (KindredException e) {
            throw MappingNames.invalid("invalid mapping of field [" + path + "]: " + e.reason());
        }
    }

    private static void checkMultiField(String path, String name, FieldMapping definition) {
        FieldType type = definition.getType();
        String what = "the multi-field " + Values.quote(name) + " of [" + path + "]";
        require(MappingNames.split(name).size() == 1, what + " cannot have a dot in its name");
        require(
                !FieldTypes.isObject(type) && type != FieldType.FIELD_TYPE_JOIN && type != FieldType.FIELD_TYPE_ALIAS,
                what + " cannot be of type [" + FieldTypes.nameOf(type) + "]");
        require(definition.getCopyToCount() == 0, what + " cannot have [copy_to]");
    }

    private void checkText(FieldMapping field) {
        for (String name : List.of(field.getAnalyzer(), field.getSearchAnalyzer(), field.getSearchQuoteAnalyzer())) {
            if (!name.isEmpty()) {
                analysis.analyzer(name);
            }
        }
        if (field.hasNormalizer()) {
            analysis.normalizer(field.getNormalizer());
        }
        int gap = field.getPositionIncrementGap();
        require(
                gap >= 0 && gap <= MappingLimits.MAX_POSITION_GAP,
                "[position_increment_gap] must be from 0 to " + MappingLimits.MAX_POSITION_GAP);
        require(field.getIgnoreAbove() >= 0, "[ignore_above] cannot be negative");
        require(!field.hasTermVector() || TERM_VECTORS.contains(field.getTermVector()), "unknown [term_vector]");
        require(
                !field.hasSimilarity() || Set.of("BM25", "boolean").contains(field.getSimilarity()),
                "[similarity] must be [BM25] or [boolean]");
        require(!field.getDocValues(), "this type cannot have [doc_values]");
        require(
                field.getType() != FieldType.FIELD_TYPE_KEYWORD
                        || !field.hasIndexOptions()
                        || field.getIndexOptions() == IndexDetail.INDEX_DETAIL_FREQS,
                "the [index_options] of a keyword must be [docs] or [freqs]");
    }

    private static NumberCodec codecOf(FieldMapping field) {
        if (field.getType() != FieldType.FIELD_TYPE_SCALED_FLOAT) {
            return new NumberCodec(field.getType(), 1);
        }
        require(
                field.getScalingFactor() > 0 && Double.isFinite(field.getScalingFactor()),
                "it needs a positive [scaling_factor]");
        return new NumberCodec(field.getType(), field.getScalingFactor());
    }

    private static DateFormat dateFormatOf(FieldMapping field) {
        String format = field.hasFormat() ? field.getFormat() : DateFormat.DEFAULT.pattern();
        if (field.hasPrintFormat() && !(format + "||").startsWith(field.getPrintFormat() + "||")) {
            format = field.getPrintFormat() + "||" + format;
        }
        Locale locale = Locale.forLanguageTag(field.getLocale().replace('_', '-'));
        return DateFormat.of(format, locale.getLanguage().isEmpty() ? Locale.ENGLISH : locale);
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw MappingNames.invalid(problem);
        }
    }
}
