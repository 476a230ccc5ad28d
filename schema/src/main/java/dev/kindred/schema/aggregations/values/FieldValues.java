package dev.kindred.schema.aggregations.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.TermKind;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.BooleanType;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DataTypes;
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
                || (kindOf(type) == TermKind.TERM_KIND_LONG && hasFraction(request.getMissing()));
        this.kind = fractional ? TermKind.TERM_KIND_DOUBLE : kindOf(type);
        this.missing = parse(request.getMissing());
    }

    static FieldValues any(AggregatedField request, List<IndexSchema> schemas, long nowMillis) {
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
        return switch (kind) {
            case TERM_KIND_LONG -> Values.of(parseLong(value));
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
        return kind != TermKind.TERM_KIND_LONG || !hasFraction(value);
    }

    /** Converts the key of a shard whose index maps the field to another type, or not at all. */
    public Value adopt(Value key) {
        boolean fits = switch (kind) {
            case TERM_KIND_LONG -> key.hasLongValue();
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
        } else if (key.hasDoubleValue() && format.hasText()) {
            shown.setText(format.format(key.getDoubleValue()));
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
        List<MappedField> fields = fieldsOf(request, schemas);
        DataType type = fields.isEmpty()
                ? DataTypes.of(request.getUnmappedType())
                : fields.getFirst().type();
        if ((!fields.isEmpty() || request.hasUnmappedType()) && kindOf(type) == TermKind.TERM_KIND_STRING) {
            throw KindredException.illegalArgument("the aggregation needs numbers or dates, but the field "
                    + Values.quote(request.getField()) + " is of type " + nameOf(type));
        }
        return fields;
    }

    private static List<MappedField> fieldsOf(AggregatedField request, List<IndexSchema> schemas) {
        if (request.getField().isEmpty()) {
            throw KindredException.illegalArgument("the aggregation requires a [field]");
        }
        List<MappedField> fields = new ArrayList<>();
        for (IndexSchema schema : schemas) {
            MappedField field =
                    NUMERIC_METADATA.contains(request.getField()) ? METADATA_NUMBER : schema.field(request.getField());
            if (field != null) {
                fields.add(field);
                requireComparable(request.getField(), fields.getFirst().type(), field.type());
            }
        }
        return fields;
    }

    private static void requireComparable(String field, DataType first, DataType other) {
        if ((kindOf(first) == TermKind.TERM_KIND_STRING) != (kindOf(other) == TermKind.TERM_KIND_STRING)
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
            case INTEGER -> TermKind.TERM_KIND_LONG;
            case DECIMAL -> TermKind.TERM_KIND_DOUBLE;
            case STRING, BYTES, NONE -> TermKind.TERM_KIND_STRING;
        };
    }
}
