package dev.kindred.schema.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class BoundedPatternTest {
    static List<String> blindPatterns() {
        return List.of(
                "(|)".repeat(40) + "(?!)",
                "(a?|b*)".repeat(40) + "(?!)",
                "^?".repeat(40) + "(?!)",
                "()" + "\\1?".repeat(40) + "(?!)",
                "(?:(?:^{2000000000}){2000000000})",
                "(?:a{1}{2000000000})",
                "(?x)^ {2000 000 000 }",
                "(?x)" + "( #)\n| )".repeat(40) + "(?!)",
                "[](]" + "(\\Q\\E|)".repeat(40) + "(?!)",
                "(?<=(?!)a{0,2000000000})");
    }

    @ParameterizedTest
    @MethodSource("blindPatterns")
    void refusesAPatternThatCanBacktrackWithoutReading(String regex) {
        assertThatThrownBy(() -> new BoundedPattern(regex, "")).hasMessageContaining("too many ways to match nothing");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '`', textBlock = """
            ([^\\p{L}\\d]+)|(?<=\\D)(?=\\d)|(?<=\\d)(?=\\D)|(?<=[\\p{L}&&[^\\p{Lu}]])(?=\\p{Lu}) ~ -
            ^(https?://)?(www\\.)?([\\w.-]+)(:\\d{1,5})?(/.*)?(\\?.*)?$                      ~ http://a.b/c
            (^|\\s)(\\d*)?\\s*,?\\s*(\\w{0,500})($|\\s)                                      ~ 1, a
            "((?:\\\\"|[^"]|\\\\")*)"                                                       ~ "a"
            [(|)]{9}\\Q(|)(|)(|)(|)(|)(|)(|)(|)(|)\\E|(?<!^)x|(?i)[\\]{]\\x{41}              ~ {a
            """)
    void takesEverydayPatterns(String regex, String text) {
        assertThat(new BoundedPattern(regex, "").matches(text)).isTrue();
    }

    @Test
    void nestedGroupsAreRefusedAtOneLengthOfTextWhateverTheStack() throws Exception {
        BoundedPattern nested = new BoundedPattern("(".repeat(200) + "a|b" + ")".repeat(200) + "*", "");
        for (long stackBytes : List.of(1L << 20, 256L << 20)) {
            FutureTask<Boolean> matching = new FutureTask<>(() -> {
                assertThatThrownBy(() -> nested.matches("a".repeat(14))).hasMessageContaining("too costly");
                assertThatThrownBy(() -> nested.matches("a".repeat(100))).hasMessageContaining("too costly");
                return nested.matches("a".repeat(7));
            });
            Thread.ofPlatform().stackSize(stackBytes).start(matching);
            assertThat(matching.get()).isTrue();
        }
    }

    @Test
    void stopsAPatternThatBacktracksOverTheText() {
        assertThatThrownBy(() -> new BoundedPattern("(.*a){20}b", "").matches("a".repeat(100)))
                .hasMessageContaining("too costly");
    }
}
