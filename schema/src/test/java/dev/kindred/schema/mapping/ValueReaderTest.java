package dev.kindred.schema.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DataTypes;
import dev.kindred.schema.types.ValueSink;
import dev.kindred.schema.values.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Values that are objects or arrays, through a type that adds up the numbers in one. */
class ValueReaderTest {
    private static final class SumType extends DataType {
        SumType() {
            super(DataTypes.LONG.id(), ValueKind.INTEGER, DataTypes.LONG.options());
        }

        @Override
        public void read(JsonParser parser, ValueSink sink) throws IOException {
            long sum = 0;
            while (!parser.nextToken().isStructEnd()) {
                if (parser.currentToken() != JsonToken.FIELD_NAME) {
                    sum += Numbers.parseLong(parser.getText(), false);
                }
            }
            sink.number(sum);
        }

        @Override
        public void readText(String text, ValueSink sink) {
            throw KindredException.illegalArgument("it needs an object or an array");
        }
    }

    @Test
    void aMalformedStructureIsSkippedToItsEnd() throws IOException {
        assertThat(read("[[1, 2], [1, [2, [3]], 4], {'a': 'x', 'b': {'c': 1}}, {'a': 4, 'b': 5}]", true))
                .containsExactly("3", "malformed", "malformed", "9");
    }

    @Test
    void aMalformedStructureNamesItsField() {
        assertThatThrownBy(() -> read("[[1, 'x']]", false))
                .hasMessageContaining("failed to parse field [sum]")
                .hasMessageContaining("[x] is not a number");
    }

    private static List<String> read(String json, boolean ignoreMalformed) throws IOException {
        FieldMapping definition =
                FieldMapping.newBuilder().setIgnoreMalformed(ignoreMalformed).build();
        MappedField sum = new MappedField("sum", "", definition, List.of(), new SumType());
        List<String> seen = new ArrayList<>();
        ValueReader reader = new ValueReader(new SourceSink() {
            @Override
            public void number(MappedField field, long encoded) {
                seen.add(Long.toString(encoded));
            }

            @Override
            public void malformed(MappedField field) {
                seen.add("malformed");
            }
        });
        try (JsonParser parser = new JsonFactory().createParser(json.replace('\'', '"'))) {
            parser.nextToken();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                reader.readStructure(sum, parser);
            }
            assertThat(parser.nextToken()).isNull();
        }
        return seen;
    }
}
