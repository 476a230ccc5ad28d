package dev.kindred.schema.types;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.primitives.Longs;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Numbers;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.time.ZoneId;
import java.util.OptionalLong;

/** The integers and the floating-point numbers, which differ only in their codec. */
public final class NumberType extends DataType {
    private static final TypeOptions OPTIONS =
            TypeOptions.NULLABLE.withChangeable("ignore_malformed", "coerce", "skip_list");
    private static final TypeOptions SCALED_OPTIONS = OPTIONS.withFixed("scaling_factor");

    private final NumberCodec codec;
    private final boolean coerces;

    NumberType(FieldType id, NumberCodec codec) {
        this(id, codec, true);
    }

    private NumberType(FieldType id, NumberCodec codec, boolean coerces) {
        super(
                id,
                codec.isIntegral() || codec.isUnsigned() ? ValueKind.INTEGER : ValueKind.DECIMAL,
                codec.isScaled() ? SCALED_OPTIONS : OPTIONS);
        this.codec = codec;
        this.coerces = coerces;
    }

    @Override
    public void normalize(FieldMapping.Builder field) {
        if (field.hasNullValue()) {
            String text = Values.toText(field.getNullValue());
            Long whole = codec.isIntegral() || codec.isUnsigned() ? Longs.tryParse(text) : null;
            if (whole != null) {
                field.setNullValue(Values.of(whole));
            } else if (codec.isUnsigned()) {
                // A double would round it. One that is out of range is refused later, by reading it.
                OptionalLong exact = Numbers.isNumber(text) ? codec.encodeTerm(Values.of(text)) : OptionalLong.empty();
                field.setNullValue(exact.isPresent() ? codec.toValue(exact.getAsLong()) : Values.of(text));
            } else if (Numbers.isNumber(text)) {
                field.setNullValue(Values.of(Numbers.parseDouble(text)));
            }
        }
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        double factor = field.getScalingFactor();
        require(!codec.isScaled() || (factor > 0 && Double.isFinite(factor)), "it needs a positive [scaling_factor]");
        return new NumberType(
                id(), codec.isScaled() ? NumberCodec.scaled(factor) : codec, !field.hasCoerce() || field.getCoerce());
    }

    @Override
    public void read(JsonParser parser, ValueSink sink) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.VALUE_NUMBER_INT && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
            sink.number(codec.encodeChecked(parser.getLongValue()));
        } else if (token == JsonToken.VALUE_STRING && !coerces) {
            throw KindredException.illegalArgument(
                    Values.quote(parser.getText()) + " is a string, and [coerce] is false");
        } else if (parser.getTextLength() == 0) {
            sink.nullValue();
        } else {
            readText(sink.counted(parser.getText()), sink);
        }
    }

    @Override
    public void readText(String text, ValueSink sink) {
        sink.number(codec.encodeChecked(text, coerces));
    }

    @Override
    public ValueFormat format(String pattern, ZoneId zone) {
        return ValueFormat.ofNumbers(pattern);
    }

    @Override
    Value showText(String text, ValueFormat format) {
        return format.display(codec.toValue(codec.encodeChecked(text, true)));
    }

    @Override
    public NumberCodec codec() {
        return codec;
    }
}
