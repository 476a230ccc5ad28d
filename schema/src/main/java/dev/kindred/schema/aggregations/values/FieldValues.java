package dev.kindred.schema.aggregations.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.TermKind;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.BooleanType;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.types.GeoPointType;
import dev.kindred.schema.types.RangeType;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.TimeZones;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/**
 * The values of an {@link AggregatedField} under some mappings: their type, and how they are read and printed.
 *
 * <p>A <em>key</em> is a value as it travels from shards to the coordinator: a long, a double or a string, as {@link
 * #kind} says. Dates and booleans are longs, and addresses are hexadecimal so that they sort as strings.
 */
public final class FieldValues {
    private static final Set<String> NUMERIC_METADATA = Set.of("_version", "_seq_no", "_primary_term");
    private static final MappedField METADATA_NUMBER = MappedField.synthetic("_version", DataTypes.LONG, false);

    private final AggregatedField request;
    private final DataType type;

    private final boolean formatGiven;
    private final ZoneId zone;
    private final ValueFormat format;
    private final long nowMillis;
    private final TermKind kind;
    private final Value missing;

    private FieldValues(AggregatedField request, List<MappedField> fields, DataType unmappedType, long nowMillis) {
        this.request = request;
        boolean mapped = !fields.isEmpty();
        this.type = mapped
                ? fields.getFirst().type()
                : request.hasUnmappedType() ? DataTypes.of(request.getUnmappedType()) : unmappedType;
        this.formatGiven = !request.getFormat().isEmpty();
        this.zone = request.getTimeZone().isEmpty() ? ZoneOffset.UTC : TimeZones.parse(request.getTimeZone());
        this.format = type.format(mapped || type.isNumeric() ? request.getFormat() : "", zone);
        this.nowMillis = nowMillis;
        boolean fractional = fields.stream().anyMatch(field -> kindOf(field.type()) == TermKind.TERM_KIND_DOUBLE)
                || (type.valueKind() == DataType.ValueKind.INTEGER && hasFraction(request.getMissing()));
        boolean unsigned = fields.stream().anyMatch(field -> kindOf(field.type()) == TermKind.TERM_KIND_UNSIGNED_LONG);
        this.kind = fractional ? TermKind.TERM_KIND_DOUBLE : unsigned ? TermKind.TERM_KIND_UNSIGNED_LONG : kindOf(type);
        this.missing = parse(request.getMissing());
    }

    static FieldValues any(AggregatedField request, List<IndexSchema> schemas, long nowMillis) {
        FieldValues values = countable(request, schemas, nowMillis);
        if (values.type.valueKind() == DataType.ValueKind.NONE) {
            throw wrongType(request, "values that have an order", values.type);
        }
        return values;
    }

    static FieldValues points(AggregatedField request, List<IndexSchema> schemas, long nowMillis) {
        FieldValues values = new FieldValues(
                request, fieldsOf(request, schemas), DataTypes.of(FieldType.FIELD_TYPE_GEO_POINT), nowMillis);
        if (!(values.type instanceof GeoPointType)) {
            throw wrongType(request, "a geo_point", values.type);
        }
        return values;
    }

    /** A field of ranges has the values of their ends. */
    static FieldValues ofHistogram(
            AggregatedField request, List<IndexSchema> schemas, DataType unmappedType, long nowMillis) {
        List<MappedField> fields = mappedFields(request, schemas).stream()
                .map(field -> field.type() instanceof RangeType range
                        ? MappedField.synthetic(field.path(), range.element(), true)
                        : field)
                .toList();
        return new FieldValues(request, requireNumeric(request, comparable(request, fields)), unmappedType, nowMillis);
    }

    static FieldValues countable(AggregatedField request, List<IndexSchema> schemas, long nowMillis) {
        return new FieldValues(request, fieldsOf(request, schemas), DataTypes.KEYWORD, nowMillis);
    }

    static FieldValues numbers(AggregatedField request, List<IndexSchema> schemas, long nowMillis) {
        return new FieldValues(request, numericFieldsOf(request, schemas), DataTypes.DOUBLE, nowMillis);
    }

    static FieldValues dates(AggregatedField request, List<IndexSchema> schemas, long nowMillis) {
        return new FieldValues(request, numericFieldsOf(request, schemas), DataTypes.DATE, nowMillis);
    }

    public AggregatedField request() {
        return request;
    }

    public DataType type() {
        return type;
    }

    public TermKind kind() {
        return kind;
    }

    ZoneId zone() {
        return zone;
    }

    public ValueFormat format() {
        return format;
    }

    /** The key of a document that has no value; the null value if such documents are left out. */
    public Value missing() {
        return missing;
    }

    /** The key for a value that a request gives. Null stays null. */
    public Value parse(Value value) {
        if (Values.isNull(value)) {
            return value;
        }
        if (type instanceof GeoPointType) {
            return Values.of(GeoPoints.toText(GeoPointType.parse(value)));
        }
        return switch (kind) {
            case TERM_KIND_LONG -> Values.of(parseLong(value));
            case TERM_KIND_UNSIGNED_LONG ->
                NumberCodec.UNSIGNED_LONG.toValue(NumberCodec.UNSIGNED_LONG.encodeChecked(Values.toText(value), true));
            case TERM_KIND_DOUBLE -> Values.of(parseDouble(value));
            case TERM_KIND_STRING, UNRECOGNIZED -> keyOfTerm(format.parseTerm(value));
        };
    }

    long parseLong(Value value) {
        return format.parseLong(value, nowMillis);
    }

    public double parseDouble(Value value) {
        return format.parseDouble(value, nowMillis);
    }

    /** Whether a value of a request could be one of the field's: a fraction never equals an integer. */
    public boolean canHold(Value value) {
        if (kind == TermKind.TERM_KIND_UNSIGNED_LONG) {
            return NumberCodec.UNSIGNED_LONG.encodeTerm(value).isPresent();
        }
        return kind != TermKind.TERM_KIND_LONG || !hasFraction(value);
    }

    /** Converts the key of a shard whose index maps the field to another type, or not at all. */
    public Value adopt(Value key) {
        boolean fits = switch (kind) {
            case TERM_KIND_LONG -> key.hasLongValue();
            case TERM_KIND_UNSIGNED_LONG -> key.hasUnsignedLongValue();
            case TERM_KIND_DOUBLE -> key.hasDoubleValue();
            case TERM_KIND_STRING, UNRECOGNIZED -> key.hasStringValue();
        };
        return fits ? key : parse(key);
    }

    public Value keyOfTerm(byte[] term) {
        return Values.of(
                type.valueKind() == DataType.ValueKind.BYTES
                        ? HexFormat.of().formatHex(term)
                        : new String(term, UTF_8));
    }

    public byte[] termOfKey(Value key) {
        String text = key.getStringValue();
        return type.valueKind() == DataType.ValueKind.BYTES ? HexFormat.of().parseHex(text) : text.getBytes(UTF_8);
    }

    /** A key as an answer shows it. */
    public BucketKey show(Value key) {
        BucketKey.Builder shown = BucketKey.newBuilder().setValue(key);
        if (key.hasStringValue() && type.valueKind() == DataType.ValueKind.BYTES) {
            shown.setValue(Values.of(format.format(termOfKey(key))));
        } else if (key.hasLongValue() && format.hasText()) {
            shown.setText(format.format(key.getLongValue()));
        } else if ((key.hasDoubleValue() || key.hasUnsignedLongValue()) && format.hasText()) {
            shown.setText(format.format(Values.toDouble(key)));
        }
        return shown.build();
    }

    /** One part of a key of several, as an answer shows it: a boolean as true or false, a date as text only if asked. */
    public BucketKey showAsPart(Value key, boolean datesAsText) {
        if (type instanceof BooleanType && key.hasLongValue()) {
            return BucketKey.newBuilder()
                    .setValue(Values.of(key.getLongValue() != 0))
                    .build();
        }
        BucketKey shown = show(key);
        return formatGiven || datesAsText
                ? shown
                : shown.toBuilder().clearText().build();
    }

    private static boolean hasFraction(Value value) {
        return (value.hasDoubleValue() || value.hasFloatValue()) && Values.toDouble(value) % 1 != 0;
    }

    private static List<MappedField> numericFieldsOf(AggregatedField request, List<IndexSchema> schemas) {
        return requireNumeric(request, fieldsOf(request, schemas));
    }

    private static List<MappedField> requireNumeric(AggregatedField request, List<MappedField> fields) {
        DataType type = fields.isEmpty()
                ? DataTypes.of(request.getUnmappedType())
                : fields.getFirst().type();
        if ((!fields.isEmpty() || request.hasUnmappedType()) && !type.isNumeric()) {
            throw wrongType(request, "numbers or dates", type);
        }
        return fields;
    }

    private static KindredException wrongType(AggregatedField request, String needed, DataType type) {
        return KindredException.illegalArgument("the aggregation needs " + needed + ", but the field "
                + Values.quote(request.getField()) + " is of type " + nameOf(type));
    }

    private static List<MappedField> fieldsOf(AggregatedField request, List<IndexSchema> schemas) {
        return comparable(request, mappedFields(request, schemas));
    }

    private static List<MappedField> comparable(AggregatedField request, List<MappedField> fields) {
        fields.forEach(
                field -> requireComparable(request.getField(), fields.getFirst().type(), field.type()));
        return fields;
    }

    private static List<MappedField> mappedFields(AggregatedField request, List<IndexSchema> schemas) {
        if (request.getField().isEmpty()) {
            throw KindredException.illegalArgument("the aggregation requires a [field]");
        }
        List<MappedField> fields = new ArrayList<>();
        for (IndexSchema schema : schemas) {
            MappedField field =
                    NUMERIC_METADATA.contains(request.getField()) ? METADATA_NUMBER : schema.field(request.getField());
            if (field != null) {
                fields.add(field);
            }
        }
        return fields;
    }

    private static void requireComparable(String field, DataType first, DataType other) {
        boolean unordered =
                first.valueKind() == DataType.ValueKind.NONE || other.valueKind() == DataType.ValueKind.NONE;
        if ((unordered && first.id() != other.id())
                || first.isNumeric() != other.isNumeric()
                || (first.valueKind() == DataType.ValueKind.BYTES) != (other.valueKind() == DataType.ValueKind.BYTES)) {
            throw KindredException.illegalArgument("the field " + Values.quote(field) + " is of type " + nameOf(first)
                    + " in one index and " + nameOf(other) + " in another, so it cannot be aggregated over both");
        }
    }

    private static String nameOf(DataType type) {
        return "[" + type.name() + "]";
    }

    private static TermKind kindOf(DataType type) {
        return switch (type.valueKind()) {
            case INTEGER -> type.codec().isUnsigned() ? TermKind.TERM_KIND_UNSIGNED_LONG : TermKind.TERM_KIND_LONG;
            case DECIMAL -> TermKind.TERM_KIND_DOUBLE;
            case STRING, BYTES -> TermKind.TERM_KIND_STRING;
            // A point is one long, and a range one term.
            case NONE -> type instanceof GeoPointType ? TermKind.TERM_KIND_LONG : TermKind.TERM_KIND_STRING;
        };
    }
}
