package dev.kindred.client.schema;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Derives the mappings of fields from their Java types and annotations. */
final class FieldMappings {
    static final FieldMapping KEYWORD = of(FieldType.FIELD_TYPE_KEYWORD);
    static final String EXACT_SUBFIELD = "keyword";

    /** Lucene's longest term, in characters of four bytes. */
    private static final int MAX_KEYWORD_CHARS = 8_191;

    private static final FieldMapping STRING = text("").toBuilder()
            .putFields(
                    EXACT_SUBFIELD,
                    KEYWORD.toBuilder().setIgnoreAbove(MAX_KEYWORD_CHARS).build())
            .build();
    private static final FieldMapping OBJECT = of(FieldType.FIELD_TYPE_OBJECT);
    private static final Map<FieldType, Set<Class<?>>> SCALARS = Map.of(
            FieldType.FIELD_TYPE_LONG, Set.of(long.class, Long.class, BigInteger.class),
            FieldType.FIELD_TYPE_INTEGER, Set.of(int.class, Integer.class),
            FieldType.FIELD_TYPE_SHORT, Set.of(short.class, Short.class),
            FieldType.FIELD_TYPE_BYTE, Set.of(byte.class, Byte.class),
            FieldType.FIELD_TYPE_DOUBLE, Set.of(double.class, Double.class, BigDecimal.class, Number.class),
            FieldType.FIELD_TYPE_FLOAT, Set.of(float.class, Float.class),
            FieldType.FIELD_TYPE_BOOLEAN, Set.of(boolean.class, Boolean.class),
            FieldType.FIELD_TYPE_BINARY, Set.of(byte[].class),
            FieldType.FIELD_TYPE_DATE,
                    Set.of(
                            Instant.class,
                            LocalDate.class,
                            LocalDateTime.class,
                            OffsetDateTime.class,
                            ZonedDateTime.class,
                            Date.class));

    private final ObjectMapper json;
    private final Map<String, UnaryOperator<FieldMapping>> overrides;
    private final Set<JavaType> enclosing = new HashSet<>();

    FieldMappings(ObjectMapper json, Map<String, UnaryOperator<FieldMapping>> overrides) {
        this.json = json;
        this.overrides = overrides;
    }

    static FieldMapping text(String analyzer) {
        FieldMapping.Builder text = FieldMapping.newBuilder().setType(FieldType.FIELD_TYPE_TEXT);
        return (analyzer.isEmpty() ? text : text.setAnalyzer(analyzer)).build();
    }

    /** The classes of an index share its fields, so those that have one name must agree on it. */
    static FieldMapping merge(String path, FieldMapping first, FieldMapping second) {
        if (!first.toBuilder()
                .clearProperties()
                .build()
                .equals(second.toBuilder().clearProperties().build())) {
            throw new IllegalArgumentException("the field [" + path + "] is mapped in two ways; the classes of an index"
                    + " share its fields, so give it one type and the same annotations in all, or rename one");
        }
        Map<String, FieldMapping> fields = new TreeMap<>(first.getPropertiesMap());
        second.getPropertiesMap()
                .forEach((name, field) ->
                        fields.merge(name, field, (a, b) -> merge(path.isEmpty() ? name : path + "." + name, a, b)));
        return first.toBuilder().putAllProperties(fields).build();
    }

    /** An object with the fields of a type, apart from those that are skipped. */
    FieldMapping object(JavaType type, String prefix, Set<String> skipped) {
        // A recursive type cannot be mapped in full; the server maps the deeper levels as they arrive.
        if (!enclosing.add(type)) {
            return OBJECT;
        }
        FieldMapping.Builder object = OBJECT.toBuilder();
        for (Property property : Property.allOf(type, json)) {
            if (!skipped.contains(property.name())) {
                field(property, prefix + property.name())
                        .ifPresent(field -> object.putProperties(property.name(), field));
            }
        }
        enclosing.remove(type);
        return object.build();
    }

    private Optional<FieldMapping> field(Property property, String path) {
        if (property.type().hasRawClass(Optional.class)) {
            throw new IllegalArgumentException(
                    property + " is an Optional, which is not stored; let the field be null");
        }
        Optional<FieldMapping> implied = implied(property.valueType(), path);
        return Optional.ofNullable(overrides.get(path))
                .map(override -> override.apply(implied.orElse(OBJECT)))
                .or(() -> property.annotation(Text.class).map(text -> text(text.analyzer())))
                .or(() -> property.annotation(Keyword.class).map(keyword -> KEYWORD))
                .or(() -> property.annotation(Mapped.class)
                        .map(mapped -> mapped.value().mapping(implied.orElse(OBJECT))))
                .or(() -> implied);
    }

    /** Empty for a type that may hold anything, which the server maps by its first value. */
    private Optional<FieldMapping> implied(JavaType type, String path) {
        Class<?> raw = type.getRawClass();
        for (Map.Entry<FieldType, Set<Class<?>>> scalar : SCALARS.entrySet()) {
            if (scalar.getValue().contains(raw)) {
                return Optional.of(of(scalar.getKey()));
            }
        }
        if (raw == String.class) {
            return Optional.of(STRING);
        }
        if (raw == Object.class || type.isTypeOrSubTypeOf(JsonNode.class)) {
            return Optional.empty();
        }
        if (type.isMapLikeType()) {
            return Optional.of(OBJECT);
        }
        if (raw.isEnum() || raw.getPackageName().startsWith("java.")) {
            return Optional.of(KEYWORD);
        }
        AnnotatedMember wrapped = json.getSerializationConfig().introspect(type).findJsonValueAccessor();
        return wrapped != null ? implied(wrapped.getType(), path) : Optional.of(object(type, path + ".", Set.of()));
    }

    private static FieldMapping of(FieldType type) {
        return FieldMapping.newBuilder().setType(type).build();
    }
}
