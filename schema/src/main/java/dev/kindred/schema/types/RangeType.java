package dev.kindred.schema.types;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.DateMath;
import dev.kindred.schema.values.IpAddresses;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Ranges of numbers, dates or addresses. One is read as its least value followed by its greatest, both included: each
 * is an address, or a long as {@link #bytesOf} writes it. An open end is all zeros or all ones.
 */
public final class RangeType extends DataType {
    private static final TypeOptions OPTIONS = TypeOptions.NONE
            .withFixed("index", "doc_values", "store")
            .withChangeable("meta", "coerce")
            .withDefaults(field -> field.setIndex(true).setDocValues(true).setStore(false));
    private static final TypeOptions DATE_OPTIONS =
            OPTIONS.withFixed("format", "locale").withDefaults(field -> field.setFormat(DateFormat.DEFAULT.pattern()));
    private static final int ADDRESS_BYTES = 16;

    private final DataType element;
    private final boolean coerces;

    RangeType(FieldType id, DataType element) {
        this(id, element, true);
    }

    private RangeType(FieldType id, DataType element, boolean coerces) {
        super(id, ValueKind.NONE, element.isDate() ? DATE_OPTIONS : OPTIONS);
        this.element = element;
        this.coerces = coerces;
    }

    /** Eight bytes that sort as the longs do. */
    public static byte[] bytesOf(long encoded) {
        return Longs.toByteArray(encoded ^ Long.MIN_VALUE);
    }

    public static long longAt(byte[] bytes, int offset) {
        return ByteBuffer.wrap(bytes).getLong(offset) ^ Long.MIN_VALUE;
    }

    /** The type of its ends. */
    public DataType element() {
        return element;
    }

    /** What stands for an end that is open. */
    public byte[] openEnd(boolean upper) {
        byte[] end = new byte[element.isNumeric() ? Long.BYTES : ADDRESS_BYTES];
        Arrays.fill(end, (byte) (upper ? -1 : 0));
        return end;
    }

    /** Moves an end to the next or the previous value. False if there is none. */
    public static boolean step(byte[] end, int direction) {
        byte wrapped = (byte) (direction > 0 ? 0 : -1);
        for (int i = end.length - 1; i >= 0; i--) {
            end[i] = (byte) (end[i] + direction);
            if (end[i] != wrapped) {
                return true;
            }
        }
        return false;
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        return new RangeType(id(), element.configure(field, analysis), !field.hasCoerce() || field.getCoerce());
    }

    @Override
    public Shape shape() {
        return Shape.OBJECT;
    }

    @Override
    public void read(JsonParser parser, ValueSink sink) throws IOException {
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            super.read(parser, sink);
            return;
        }
        byte[] least = openEnd(false);
        byte[] greatest = openEnd(true);
        boolean holdsAny = true;
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            JsonToken token = parser.nextToken();
            if (!List.of("gt", "gte", "lt", "lte").contains(key)) {
                throw KindredException.illegalArgument(
                        "a range takes [gt], [gte], [lt] and [lte], but not " + Values.quote(key));
            }
            require(token.isScalarValue(), "the end of a range must be a single value");
            require(
                    coerces || token != JsonToken.VALUE_STRING || !(element instanceof NumberType),
                    "the end of the range is a string, and [coerce] is false");
            if (token != JsonToken.VALUE_NULL) {
                byte[] end = encode(sink.counted(parser.getText()));
                boolean lower = key.startsWith("g");
                holdsAny &= key.endsWith("e") || step(end, lower ? 1 : -1);
                least = lower ? end : least;
                greatest = lower ? greatest : end;
            }
        }
        require(
                holdsAny && Arrays.compareUnsigned(least, greatest) <= 0,
                "the range holds no value: it ends before it starts");
        sink.bytes(Bytes.concat(least, greatest));
    }

    @Override
    public void readText(String text, ValueSink sink) {
        if (element.isNumeric()) {
            throw KindredException.illegalArgument(
                    Values.quote(text) + " is not a range, which is an object of [gt], [gte], [lt] and [lte]");
        }
        IpAddresses.Block block = IpAddresses.parseBlock(text);
        sink.bytes(Bytes.concat(block.first(), block.last()));
    }

    /** Prints the ends. A whole range, as it is stored, prints as {@code [1 : 5]}. */
    @Override
    public ValueFormat format(String pattern, ZoneId zone) {
        return new Format(element, element.format(pattern, zone));
    }

    @Override
    public Optional<Value> show(JsonNode value, ValueFormat format) {
        if (!value.isObject()) {
            return Optional.of(Values.of(value.toString()));
        }
        ObjectNode shown = JsonNodeFactory.instance.objectNode();
        value.properties().stream().filter(end -> !end.getValue().isNull()).forEach(end -> {
            Value one = ((Format) format).show(encode(end.getValue().asText()));
            shown.putRawValue(
                    end.getKey(),
                    new RawValue(
                            one.hasStringValue()
                                    ? TextNode.valueOf(one.getStringValue()).toString()
                                    : Values.toText(one)));
        });
        return Optional.of(Values.of(shown.toString()));
    }

    @Override
    public boolean showsJson(ValueFormat format) {
        return true;
    }

    private byte[] encode(String text) {
        if (element instanceof DateType dates) {
            require(!text.startsWith("now"), "a document cannot use [now], which would differ between its copies");
            return bytesOf(new DateMath(dates.dateFormat(""), ZoneOffset.UTC, 0).parse(text, false));
        }
        return element.isNumeric() ? bytesOf(element.codec().encodeChecked(text, coerces)) : IpAddresses.parse(text);
    }

    private record Format(DataType element, ValueFormat ofEnds) implements ValueFormat {
        Value show(byte[] end) {
            return element.isNumeric()
                    ? ofEnds.display(element.codec().toValue(longAt(end, 0)))
                    : Values.of(ofEnds.format(end));
        }

        @Override
        public String format(byte[] range) {
            int half = range.length / 2;
            return "[" + text(Arrays.copyOf(range, half), 0) + " : "
                    + text(Arrays.copyOfRange(range, half, range.length), -1) + "]";
        }

        private String text(byte[] end, int open) {
            return Bytes.asList(end).stream().allMatch(part -> part == open) ? "*" : Values.toText(show(end));
        }
    }
}
