package dev.kindred.schema.types;

import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneId;

/** True and false, as 1 and 0. */
public final class BooleanType extends DataType {
    private static final ValueFormat FORMAT = new ValueFormat.OfLongs() {
        @Override
        public String format(long value) {
            return Boolean.toString(value != 0);
        }

        @Override
        public Value display(Value number) {
            return Values.of(number.getLongValue() != 0);
        }

        @Override
        public long parseLong(Value value, long nowMillis) {
            if (value.hasBoolValue() || value.hasStringValue()) {
                return Values.toBoolean(value) ? 1 : 0;
            }
            return Values.toLong(value);
        }
    };

    BooleanType() {
        super(FieldType.FIELD_TYPE_BOOLEAN, ValueKind.INTEGER, TypeOptions.NULLABLE);
    }

    @Override
    Value normalNullValue(String text) {
        return text.equals("true") || text.equals("false") ? Values.of(Values.parseBoolean(text)) : Values.of(text);
    }

    @Override
    public void readText(String text, ValueSink sink) {
        sink.number(Values.parseBoolean(text) ? 1 : 0);
    }

    @Override
    public ValueFormat format(String pattern, ZoneId zone) {
        refusePattern(pattern);
        return FORMAT;
    }

    @Override
    Value showText(String text, ValueFormat format) {
        return Values.of(Values.parseBoolean(text));
    }

    @Override
    public NumberCodec codec() {
        return NumberCodec.INTEGER;
    }

    @Override
    public String termOf(long indexed) {
        return FORMAT.format(indexed);
    }
}
