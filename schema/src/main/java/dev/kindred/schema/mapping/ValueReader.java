package dev.kindred.schema.mapping;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.types.ValueSink;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;

/** Has the values of one document read by their fields' types, counts them, and passes them on. */
final class ValueReader implements ValueSink {
    private static final MappedField NO_FIELD = MappedField.synthetic("", DataTypes.KEYWORD, false);

    private final SourceSink sink;

    /** The field that is being read. */
    private MappedField field = NO_FIELD;

    private int values;
    private long chars;

    ValueReader(SourceSink sink) {
        this.sink = sink;
    }

    /** Refuses a {@code null_value} that the field could not index. */
    static void checkNullValue(MappedField field) {
        ValueReader reader = new ValueReader(SourceSink.NONE);
        reader.field = field;
        reader.nullValue();
    }

    static KindredException failure(MappedField field, String cause) {
        return new KindredException(
                ErrorCode.INVALID_DOCUMENT,
                "failed to parse field [" + field.path() + "] of type ["
                        + field.type().name() + "]: " + cause);
    }

    /** Reads the parser's current scalar into a field and its multi-fields. */
    void readScalar(MappedField target, JsonParser parser) throws IOException {
        read(target, parser);
        List<MappedField> multiFields = target.multiFields();
        for (int i = 0; i < multiFields.size(); i++) {
            readScalar(multiFields.get(i), parser);
        }
    }

    /** Reads an object or an array that is one value, and leaves the parser at its end even if it is malformed. */
    void readStructure(MappedField target, JsonParser parser) throws IOException {
        int depth = parser.getParsingContext().getNestingDepth();
        read(target, parser);
        while (parser.getParsingContext().getNestingDepth() >= depth) {
            parser.nextToken();
        }
    }

    private void read(MappedField target, JsonParser parser) throws IOException {
        countValue();
        field = target;
        try {
            if (parser.currentToken() == JsonToken.VALUE_NULL) {
                target.type().readNull(this);
            } else {
                target.type().read(parser, this);
            }
        } catch (KindredException e) {
            if (e.code() == ErrorCode.LIMIT_EXCEEDED || !target.definition().getIgnoreMalformed()) {
                throw failure(target, e.reason());
            }
            sink.malformed(target);
        }
    }

    @Override
    public void text(String value) {
        sink.text(field, value);
    }

    @Override
    public void number(long encoded) {
        sink.number(field, encoded);
    }

    @Override
    public void bytes(byte[] encoded) {
        sink.bytes(field, encoded);
    }

    @Override
    public void nullValue() {
        if (field.definition().hasNullValue()) {
            field.type().readText(counted(Values.toText(field.definition().getNullValue())), this);
        }
    }

    @Override
    public void countValue() {
        MappingLimits.check(++values, MappingLimits.MAX_VALUES, "indexed values in a document");
    }

    @Override
    public String counted(String text) {
        chars += text.length();
        MappingLimits.check(chars, MappingLimits.MAX_INDEXED_CHARS, "indexed characters in a document");
        return text;
    }
}
