package dev.kindred.schema.mapping;

import com.fasterxml.jackson.core.JsonToken;
import com.google.common.primitives.Longs;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.DynamicTemplate;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.schema.analysis.BoundedPattern;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.Numbers;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Decides how a new field is mapped, from its name and its first value. */
final class DynamicRules {
    private static final String NAME = "{name}";
    private static final DateFormat ISO_DATES = DateFormat.DEFAULT;
    private static final DateFormat SLASHED_DATES = DateFormat.of("yyyy/MM/dd HH:mm:ss||yyyy/MM/dd||epoch_millis");
    private static final Set<String> KINDS =
            Set.of("*", "string", "long", "double", "boolean", "date", "object", "binary");
    private static final FieldMapping KEYWORD = FieldMapping.newBuilder()
            .setType(FieldType.FIELD_TYPE_KEYWORD)
            .setIgnoreAbove(256)
            .build();

    private record Rule(DynamicTemplate template, Predicate<String> name, Predicate<String> path) {}

    private final Mapping mapping;
    private final List<DateFormat> dateFormats;
    private final List<Rule> rules = new ArrayList<>();

    DynamicRules(Mapping mapping, NodeCompiler compiler) {
        MappingLimits.check(
                mapping.getDynamicTemplatesCount() + mapping.getDynamicDateFormatsCount(),
                MappingLimits.MAX_DYNAMIC_TEMPLATES,
                "dynamic templates and date formats");
        this.mapping = mapping;
        this.dateFormats = mapping.getDynamicDateFormatsCount() == 0
                ? List.of(ISO_DATES, SLASHED_DATES)
                : mapping.getDynamicDateFormatsList().stream()
                        .map(DateFormat::of)
                        .toList();
        for (DynamicTemplate template : mapping.getDynamicTemplatesList()) {
            try {
                check(template, compiler);
                rules.add(new Rule(
                        template,
                        condition(template, template.getMatch(), template.getUnmatch()),
                        condition(template, template.getPathMatch(), template.getPathUnmatch())));
            } catch (KindredException e) {
                throw MappingNames.invalid(
                        "invalid dynamic template " + Values.quote(template.getName()) + ": " + e.reason());
            }
        }
    }

    /** The definition of a field whose first value is the given token, which is neither null nor an array. */
    FieldMapping define(String path, String name, JsonToken token, String text) {
        FieldMapping.Builder detected = detect(token, text);
        String kind = switch (detected.getType()) {
            case FIELD_TYPE_TEXT -> "string";
            case FIELD_TYPE_FLOAT -> "double";
            default -> FieldTypes.nameOf(detected.getType());
        };
        for (Rule rule : rules) {
            String wanted = rule.template().getMatchMappingType();
            boolean fits = wanted.isEmpty() || wanted.equals("*") || wanted.equals(kind);
            if (fits && rule.name().test(name) && rule.path().test(path)) {
                return NormalForm.ofField(path, fill(rule.template().getMapping(), name, detected.build()));
            }
        }
        if (detected.getFormat().contains("||")) {
            detected.setPrintFormat(
                    detected.getFormat().substring(0, detected.getFormat().indexOf("||")));
        }
        return (kind.equals("string") ? detected.putFields("keyword", KEYWORD) : detected).build();
    }

    private FieldMapping.Builder detect(JsonToken token, String text) {
        FieldMapping.Builder field = FieldMapping.newBuilder();
        return switch (token) {
            case VALUE_STRING -> detectInString(text);
            case VALUE_NUMBER_INT -> field.setType(FieldType.FIELD_TYPE_LONG);
            case VALUE_NUMBER_FLOAT -> field.setType(FieldType.FIELD_TYPE_FLOAT);
            case VALUE_TRUE, VALUE_FALSE -> field.setType(FieldType.FIELD_TYPE_BOOLEAN);
            default -> field.setType(FieldType.FIELD_TYPE_OBJECT);
        };
    }

    private FieldMapping.Builder detectInString(String text) {
        FieldMapping.Builder field = FieldMapping.newBuilder();
        if (Numbers.isNumber(text)) {
            if (mapping.getNumericDetection()) {
                return field.setType(
                        Longs.tryParse(text) != null ? FieldType.FIELD_TYPE_LONG : FieldType.FIELD_TYPE_FLOAT);
            }
        } else if (!mapping.hasDateDetection() || mapping.getDateDetection()) {
            for (DateFormat format : dateFormats) {
                if (format.matches(text)) {
                    field.setType(FieldType.FIELD_TYPE_DATE);
                    return format.pattern().equals(ISO_DATES.pattern()) ? field : field.setFormat(format.pattern());
                }
            }
        }
        return field.setType(FieldType.FIELD_TYPE_TEXT);
    }

    private static FieldMapping fill(FieldMapping template, String name, FieldMapping detected) {
        FieldMapping.Builder field = template.toBuilder().clearFields().clearCopyTo();
        template.getAllFields().forEach((option, value) -> {
            if (value instanceof String text) {
                field.setField(option, text.replace(NAME, name));
            }
        });
        template.getCopyToList().forEach(target -> field.addCopyTo(target.replace(NAME, name)));
        template.getFieldsMap()
                .forEach((key, multiField) ->
                        field.putFields(key.replace(NAME, name), fill(multiField, name, detected)));
        if (!template.hasType()) {
            field.setType(detected.getType());
        }
        if (detected.hasFormat()
                && !field.hasFormat()
                && DataTypes.of(field.getType()).isDate()) {
            field.setFormat(detected.getFormat());
        }
        return field.build();
    }

    /** Tries the template's mapping now, unless it depends on the field that it meets. */
    private static void check(DynamicTemplate template, NodeCompiler compiler) {
        if (template.hasMatchMappingType() && !KINDS.contains(template.getMatchMappingType())) {
            throw MappingNames.invalid("[match_mapping_type] must be one of " + new TreeSet<>(KINDS));
        }
        FieldMapping definition = template.getMapping();
        if (definition.getType() == FieldType.FIELD_TYPE_JOIN) {
            throw MappingNames.invalid("it cannot make a join field");
        }
        if (isFixed(definition)) {
            compiler.member(compiler.root(Mapping.getDefaultInstance()), NAME, NormalForm.ofField(NAME, definition));
        }
    }

    private static boolean isFixed(FieldMapping definition) {
        return definition.hasType()
                && definition.getAllFields().values().stream()
                        .noneMatch(value -> value instanceof String text && text.contains(NAME))
                && definition.getFieldsMap().values().stream().allMatch(DynamicRules::isFixed);
    }

    private static Predicate<String> condition(DynamicTemplate template, String match, String unmatch) {
        Predicate<String> wanted = match.isEmpty() ? text -> true : matcher(template, match);
        return unmatch.isEmpty()
                ? wanted
                : wanted.and(matcher(template, unmatch).negate());
    }

    private static Predicate<String> matcher(DynamicTemplate template, String pattern) {
        return template.getRegex()
                ? new BoundedPattern(pattern, "")::matches
                : text -> Wildcards.matches(pattern, text);
    }
}
