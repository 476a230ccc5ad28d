package dev.kindred.schema.source;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceValuesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.b.c | [1, 2, 3, 4]
            a.bc  | [5]
            a.b.d | []
            x     | [6]
            x.y   | []
            """)
    void findsEverySpellingOfAPathInTheOrderOfTheSource(String path, String values) {
        JsonNode source = SourceValues.parse(ByteString.copyFromUtf8("""
                {"a.b.c": 1, "a": [{"b": {"c": [2, null]}, "bc": 5}, {"b.c": 3}], "a.b": {"c": 4}, "x": 6}"""));

        assertThat(SourceValues.at(source, path)).hasToString(values);
    }
}
