package dev.kindred.schema.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.IpAddresses;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.Base64;
import java.util.List;

/** Converts the scalars of one document to what their fields hold, and counts them. */
final class ValueReader {
    private final SourceSink sink;
    private int values;
    private long chars;

    ValueReader(SourceSink sink) {
        this.sink = sink;
    }

    /** Reads the parser's current scalar into a field and its multi-fields. */
    void read(MappedField field, JsonParser parser) throws IOException {
        MappingLimits.check(++values, MappingLimits.MAX_VALUES, "indexed values in a document");
        try {
            readScalar(field, parser);
        } catch (KindredException e) {
            if (e.code() == ErrorCode.LIMIT_EXCEEDED || !field.definition().getIgnoreMalformed()) {
                throw failure(field, e.reason());
            }
            sink.malformed(field);
        }
        List<MappedField> multiFields = field.multiFields();
        for (int i = 0; i < multiFields.size(); i++) {
            read(multiFields.get(i), parser);
        }
    }

    static KindredException failure(MappedField field, String cause) {
        return new KindredException(
                ErrorCode.INVALID_DOCUMENT,
                "failed to parse field [" + field.path() + "] of type [" + FieldTypes.nameOf(field.type()) + "]: "
                        + cause);
    }

    private void readScalar(MappedField field, JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        boolean numeric = FieldTypes.isNumber(field.type());
        if (numeric
                && token == JsonToken.VALUE_NUMBER_INT
                && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
            sink.number(field, field.codec().encodeChecked(parser.getLongValue()));
        } else if (numeric && token == JsonToken.VALUE_STRING && !coerces(field)) {
            throw KindredException.illegalArgument(
                    Values.quote(parser.getText()) + " is a string, and [coerce] is false");
        } else if (token != JsonToken.VALUE_NULL && !(numeric && parser.getTextLength() == 0)) {
            readText(field, parser.getText());
        } else if (field.definition().hasNullValue()) {
            readText(field, Values.toText(field.definition().getNullValue()));
        }
    }

    void readText(MappedField field, String text) {
        chars += text.length();
        MappingLimits.check(chars, MappingLimits.MAX_INDEXED_CHARS, "indexed characters in a document");
        switch (field.type()) {
            case FIELD_TYPE_TEXT -> sink.text(field, text);
            case FIELD_TYPE_KEYWORD -> readKeyword(field, text);
            case FIELD_TYPE_BINARY -> readBinary(field, text);
            case FIELD_TYPE_BOOLEAN -> sink.number(field, Values.parseBoolean(text) ? 1 : 0);
            case FIELD_TYPE_DATE -> sink.number(field, field.dateFormat().parse(text));
            case FIELD_TYPE_IP -> sink.address(field, IpAddresses.parse(text));
            default -> sink.number(field, field.codec().encodeChecked(text, coerces(field)));
        }
    }

    private void readKeyword(MappedField field, String text) {
        if (field.definition().hasIgnoreAbove()
                && text.length() > field.definition().getIgnoreAbove()) {
            return;
        }
        boolean mayBeTooLong =
                text.length() > MappingLimits.MAX_TERM_BYTES / 3 && (field.isIndexed() || field.hasDocValues());
        if (mayBeTooLong && text.getBytes(UTF_8).length > MappingLimits.MAX_TERM_BYTES) {
            throw KindredException.illegalArgument("the value is longer than the limit of "
                    + MappingLimits.MAX_TERM_BYTES + " bytes for a term; set [ignore_above], or map the field as text");
        }
        sink.text(field, text);
    }

    private void readBinary(MappedField field, String text) {
        try {
            Base64.getDecoder().decode(text.replace("\n", "").replace("\r", ""));
        } catch (IllegalArgumentException e) {
            throw KindredException.illegalArgument(Values.quote(text) + " is not Base64");
        }
        sink.text(field, text);
    }

    private static boolean coerces(MappedField field) {
        return !field.definition().hasCoerce() || field.definition().getCoerce();
    }
}
