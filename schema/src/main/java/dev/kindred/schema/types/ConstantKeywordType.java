package dev.kindred.schema.types;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.Values;

/** A keyword that the mapping gives to every document. A document may repeat it, and nothing is indexed. */
final class ConstantKeywordType extends DataType {
    private static final TypeOptions OPTIONS = TypeOptions.NONE
            .withFixed("value", "index", "doc_values")
            .withChangeable("meta")
            .withDefaults(field -> field.setIndex(true).setDocValues(true));

    private final String value;

    ConstantKeywordType(String value) {
        super(FieldType.FIELD_TYPE_CONSTANT_KEYWORD, ValueKind.STRING, OPTIONS);
        this.value = value;
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        require(field.hasValue(), "it needs a [value]");
        require(
                field.getValueBytes().size() <= KeywordType.MAX_TERM_BYTES,
                "its [value] is longer than the limit of " + KeywordType.MAX_TERM_BYTES + " bytes");
        require(!field.hasIndex() && !field.hasDocValues(), "this type cannot turn off [index] or [doc_values]");
        return new ConstantKeywordType(field.getValue());
    }

    @Override
    public void readText(String text, ValueSink sink) {
        if (!text.equals(value)) {
            throw KindredException.illegalArgument(
                    "its value must be " + Values.quote(value) + ", but is " + Values.quote(text));
        }
    }

    @Override
    public void readNull(ValueSink sink) {
        throw KindredException.illegalArgument("its value must be " + Values.quote(value) + ", but is null");
    }

    @Override
    public boolean isKeyword() {
        return true;
    }
}
