package dev.kindred.schema.types;

import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.IpAddresses;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneId;

/** IPv4 and IPv6 addresses, as 16 bytes. */
final class IpType extends DataType {
    private static final ValueFormat FORMAT = new ValueFormat() {
        @Override
        public String format(byte[] term) {
            return IpAddresses.format(term);
        }

        @Override
        public byte[] parseTerm(Value value) {
            return IpAddresses.parse(Values.toText(value));
        }
    };

    IpType() {
        super(FieldType.FIELD_TYPE_IP, ValueKind.BYTES, TypeOptions.NULLABLE.withChangeable("ignore_malformed"));
    }

    @Override
    public void readText(String text, ValueSink sink) {
        sink.bytes(IpAddresses.parse(text));
    }

    @Override
    public ValueFormat format(String pattern, ZoneId zone) {
        refusePattern(pattern);
        return FORMAT;
    }

    @Override
    Value showText(String text, ValueFormat format) {
        return Values.of(format.format(IpAddresses.parse(text)));
    }
}
