package dev.kindred.schema.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourceObjectTest {
    @Test
    void objectsMergeByKeyAndOtherValuesAreReplaced() {
        SourceObject source = parse("""
                {"a": {"b": 1, "c": {"d": [1, 2]}}, "e": [{"f": 1}], "g": "x"}""");
        assertThat(source.merge(parse("""
                {"a": {"c": {"d": [3]}, "n": null}, "e": {"h": 2}, "é\\"": true}"""))).isTrue();
        assertThat(source.toBytes().toStringUtf8()).isEqualTo("""
                {"a":{"b":1,"c":{"d":[3]},"n":null},"e":{"h": 2},"g":"x","é\\"":true}""");
    }

    @Test
    void aMergeCountsTheKeysOfAllTheObjectsThatItHasOpen() {
        String keys =
                IntStream.range(0, 110_000).mapToObj(n -> "\"" + n + "\":0").collect(Collectors.joining(","));
        String source = "{" + keys + ",\"inner\":{" + keys + "}}";

        assertThatThrownBy(() -> parse(source).merge(parse(source))).hasMessageContaining("400000 keys");
    }

    @Test
    void untouchedValuesKeepTheirText() {
        String large = "\"" + "ü\\n".repeat(10_000) + "\"";
        SourceObject source =
                parse("{ \"p\" : 1.10 , \"s\":" + large + ",\"q\":0.12345678901234567890123,\"r\":-1e400\n}");
        source.merge(parse("{\"z\":0}"));
        assertThat(source.toBytes().toStringUtf8())
                .isEqualTo("{\"p\":1.10,\"s\":" + large + ",\"q\":0.12345678901234567890123,\"r\":-1e400,\"z\":0}");
    }

    @Test
    void spacingAndKeyOrderAreNoChange() {
        String source = """
                {"a": [{"x": 1, "y": "A"}], "b": 1.50, "c": {}}""";
        assertThat(parse(source).merge(parse("""
                {"c":{},"b":1.5,"a":[{"y":"\\u0041","x":1}]}"""))).isFalse();
        assertThat(parse(source).merge(parse("{\"b\":\"1.50\"}"))).isTrue();
        assertThat(parse("{}").toBytes().toStringUtf8()).isEqualTo("{}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "[]", "{\"a\":", "{\"a\":1,\"a\":2}", "{} {}", "7"})
    void refusesWhatIsNotOneObject(String json) {
        assertThatThrownBy(() -> parse(json))
                .isInstanceOf(KindredException.class)
                .hasMessageStartingWith("failed to parse");
    }

    private static SourceObject parse(String json) {
        return SourceObject.parse(ByteString.copyFromUtf8(json));
    }
}
