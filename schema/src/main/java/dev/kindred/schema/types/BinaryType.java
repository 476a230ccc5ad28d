package dev.kindred.schema.types;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.ZoneId;
import java.util.Base64;

/** Base64 that is kept as it was written, and not searched. */
final class BinaryType extends DataType {
    private static final TypeOptions OPTIONS = TypeOptions.NONE
            .withFixed("store", "doc_values")
            .withChangeable("meta")
            .withDefaults(field -> field.setStore(false).setDocValues(false));

    BinaryType() {
        super(FieldType.FIELD_TYPE_BINARY, ValueKind.STRING, OPTIONS);
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        require(!field.getDocValues(), "this type cannot have [doc_values]");
        return this;
    }

    @Override
    public void readText(String text, ValueSink sink) {
        try {
            Base64.getDecoder().decode(text.replace("\n", "").replace("\r", ""));
        } catch (IllegalArgumentException e) {
            throw KindredException.illegalArgument(Values.quote(text) + " is not Base64");
        }
        sink.text(text);
    }

    /** A number format has no effect on Base64. Released versions accept one, so it is not refused. */
    @Override
    public ValueFormat format(String pattern, ZoneId zone) {
        return ValueFormat.ofNumbers(pattern);
    }
}
