package dev.kindred.schema.types;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.Optional;

/** An object whose keys stay out of the mapping. Each scalar in it is read as its dotted key, a separator and its text. */
public final class FlatObjectType extends DataType {
    /** No key may hold it, and it sorts first, so the values of one key stand together. */
    public static final char SEPARATOR = '\0';

    private static final TypeOptions OPTIONS = TypeOptions.NONE
            .withFixed("index", "doc_values")
            .withChangeable("meta")
            .withDefaults(field -> field.setIndex(true).setDocValues(true));

    FlatObjectType() {
        super(FieldType.FIELD_TYPE_FLAT_OBJECT, ValueKind.STRING, OPTIONS);
    }

    @Override
    public Shape shape() {
        return Shape.OBJECT;
    }

    @Override
    public void read(JsonParser parser, ValueSink sink) throws IOException {
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            readMembers("", parser, sink);
        } else {
            readText(parser.getText(), sink);
        }
    }

    @Override
    public void readText(String text, ValueSink sink) {
        throw KindredException.illegalArgument(Values.quote(text) + " is not an object");
    }

    @Override
    public Optional<Value> show(JsonNode value, ValueFormat format) {
        return value.isObject() ? Optional.of(Values.of(value.toString())) : Optional.empty();
    }

    @Override
    public boolean showsJson(ValueFormat format) {
        return true;
    }

    @Override
    public boolean isKeyword() {
        return true;
    }

    private static void readMembers(String prefix, JsonParser parser, ValueSink sink) throws IOException {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            require(name.indexOf(SEPARATOR) < 0, "a key cannot hold the character U+0000");
            parser.nextToken();
            readValue(sink.counted(prefix + name), parser, sink);
        }
    }

    private static void readValue(String key, JsonParser parser, ValueSink sink) throws IOException {
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            readMembers(key + ".", parser, sink);
        } else if (parser.currentToken() == JsonToken.START_ARRAY) {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                readValue(key, parser, sink);
            }
        } else if (parser.currentToken() != JsonToken.VALUE_NULL) {
            String keyed = sink.counted(key + SEPARATOR + parser.getText());
            if (keyed.getBytes(UTF_8).length > KeywordType.MAX_TERM_BYTES) {
                throw KindredException.illegalArgument(
                        "the key " + Values.quote(key) + " and its value are longer than the limit of "
                                + KeywordType.MAX_TERM_BYTES + " bytes for a term");
            }
            sink.countValue();
            sink.text(keyed);
        }
    }
}
