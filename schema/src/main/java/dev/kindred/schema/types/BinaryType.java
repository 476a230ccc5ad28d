package dev.kindred.schema.types;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneId;
import java.util.Base64;

/** Base64 that is not searched. It is kept as it was written or, in a field with doc values, as the bytes that it spells. */
final class BinaryType extends DataType {
    private static final TypeOptions OPTIONS = TypeOptions.NONE
            .withFixed("store", "doc_values")
            .withChangeable("meta")
            .withDefaults(field -> field.setStore(false).setDocValues(false));

    private static final ValueFormat OF_BYTES = new ValueFormat() {
        @Override
        public String format(byte[] term) {
            return Base64.getEncoder().encodeToString(term);
        }

        @Override
        public byte[] parseTerm(Value value) {
            return decode(Values.toText(value));
        }
    };

    BinaryType() {
        this(ValueKind.STRING);
    }

    private BinaryType(ValueKind kind) {
        super(FieldType.FIELD_TYPE_BINARY, kind, OPTIONS);
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        return new BinaryType(field.getDocValues() ? ValueKind.BYTES : ValueKind.STRING);
    }

    @Override
    public void readText(String text, ValueSink sink) {
        byte[] bytes = decode(text);
        if (valueKind() == ValueKind.BYTES) {
            require(
                    bytes.length <= KeywordType.MAX_TERM_BYTES,
                    "the value is longer than the limit of " + KeywordType.MAX_TERM_BYTES + " bytes for [doc_values]");
            sink.bytes(bytes);
        } else {
            sink.text(text);
        }
    }

    /** A number format has no effect on Base64. Released versions accept one, so it is not refused. */
    @Override
    public ValueFormat format(String pattern, ZoneId zone) {
        return valueKind() == ValueKind.BYTES ? OF_BYTES : ValueFormat.ofNumbers(pattern);
    }

    private static byte[] decode(String text) {
        try {
            return Base64.getDecoder().decode(text.replace("\n", "").replace("\r", ""));
        } catch (IllegalArgumentException e) {
            throw KindredException.illegalArgument(Values.quote(text) + " is not Base64");
        }
    }
}
