package dev.kindred.schema.types;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;

/**
 * A type of field. {@link DataTypes} has each with its default options, and {@link #configure} gives the one for a
 * particular field. Its Lucene side is a {@code SearchField} in the engine. Immutable.
 *
 * <p>A value or an option that does not suit the type is a {@link KindredException}, to which callers add the field's
 * path.
 */
public abstract class DataType {
    /** What the doc values of a type hold, which decides how it is sorted and aggregated. */
    public enum ValueKind {
        /** Whole numbers, dates and booleans, as longs. */
        INTEGER,
        /** Numbers with fractions, as the longs that the {@link #codec} gives. */
        DECIMAL,
        /** Text in UTF-8. */
        STRING,
        /** Bytes that sort as the values do, and that the {@link #format} prints. */
        BYTES,
        /** Nothing that has an order. */
        NONE
    }

    /** Which JSON is one value of a type. */
    public enum Shape {
        /** A scalar. An array lists several values, and an object is malformed. */
        SCALAR,
        /** A scalar or an object, such as a range. An array lists several values. */
        OBJECT,
        /** Anything, since an array may be one value, such as a point or a vector. */
        ANY
    }

    private final FieldType id;
    private final ValueKind valueKind;
    private final TypeOptions options;

    protected DataType(FieldType id, ValueKind valueKind, TypeOptions options) {
        this.id = id;
        this.valueKind = valueKind;
        this.options = options;
    }

    public final FieldType id() {
        return id;
    }

    /** The name in JSON, such as {@code half_float}. */
    public final String name() {
        return FieldTypes.nameOf(id);
    }

    public final TypeOptions options() {
        return options;
    }

    /** Rewrites options that have several spellings to one, so that equal definitions are equal messages. */
    public void normalize(FieldMapping.Builder field) {
        if (field.hasNullValue()) {
            field.setNullValue(normalNullValue(Values.toText(field.getNullValue())));
        }
    }

    /** A {@code null_value} as the mapping shows it. One that does not suit the type is refused later, by reading it. */
    Value normalNullValue(String text) {
        return Values.of(text);
    }

    /** Checks the values of a field's options, and gives the type that follows them. They are in normal form. */
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        return this;
    }

    public Shape shape() {
        return Shape.SCALAR;
    }

    /**
     * Reads the parser's current value, which is not null and fits the {@link #shape}. An object or an array is read up
     * to its closing token. What this accepts is fixed once released, since logs are replayed.
     */
    public void read(JsonParser parser, ValueSink sink) throws IOException {
        readText(sink.counted(parser.getText()), sink);
    }

    /** Reads a JSON null. */
    public void readNull(ValueSink sink) {
        sink.nullValue();
    }

    /** Reads a scalar, or the field's {@code null_value}. */
    public abstract void readText(String text, ValueSink sink);

    /**
     * Prints and reads values as aggregations and score functions see them.
     *
     * @param pattern a request's format; empty for the field's own
     */
    public ValueFormat format(String pattern, ZoneId zone) {
        refusePattern(pattern);
        return ValueFormat.RAW;
    }

    /** Like {@link #format}, for values exactly as they are indexed, which sorts and hits show. */
    public ValueFormat exactFormat(String pattern, ZoneId zone) {
        return format(pattern, zone);
    }

    /** A value of a source as {@code fields} shows it, given the {@link #exactFormat}. Empty if it was not indexed. */
    public Optional<Value> show(JsonNode value, ValueFormat format) {
        return value.isValueNode() ? Optional.of(showText(value.asText(), format)) : Optional.empty();
    }

    /** Like {@link #show}, for a type whose {@link #shape} lets an array be one value or several. */
    public List<Value> showAll(JsonNode value, ValueFormat format) {
        return show(value, format).stream().toList();
    }

    /** Whether what {@link #show} gives in a format is the text of a JSON object. */
    public boolean showsJson(ValueFormat format) {
        return false;
    }

    Value showText(String text, ValueFormat format) {
        return Values.of(text);
    }

    public final ValueKind valueKind() {
        return valueKind;
    }

    /** Whether it is indexed as longs, as numbers, dates and booleans are. */
    public final boolean isNumeric() {
        return valueKind == ValueKind.INTEGER || valueKind == ValueKind.DECIMAL;
    }

    /** What the longs of a {@link #isNumeric numeric} type stand for. */
    public NumberCodec codec() {
        throw new IllegalStateException("the type [" + name() + "] is not numeric");
    }

    /** The text with which a {@code terms} query finds one of the indexed longs of a numeric type. */
    public String termOf(long indexed) {
        return Values.toText(codec().toValue(indexed));
    }

    /** Whether it indexes the values that it is given, so that it can be a multi-field or a target of {@code copy_to}. */
    public boolean holdsValues() {
        return true;
    }

    /** Whether values are split into words, so that the terms are not the values. */
    public boolean isAnalyzed() {
        return false;
    }

    /** Whether each value is one term of text, which a normalizer may rewrite. */
    public boolean isKeyword() {
        return false;
    }

    public boolean isDate() {
        return false;
    }

    /** Whether hits can be grouped by a value as it is shown. */
    public boolean isCollapsible() {
        return valueKind != ValueKind.NONE;
    }

    static void refusePattern(String pattern) {
        require(pattern.isEmpty(), "the format " + Values.quote(pattern) + " can only apply to a number or a date");
    }

    static void require(boolean condition, String problem) {
        if (!condition) {
            throw KindredException.illegalArgument(problem);
        }
    }
}
