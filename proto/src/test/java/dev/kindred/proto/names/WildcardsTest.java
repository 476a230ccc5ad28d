package dev.kindred.proto.names;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WildcardsTest {
    @Test
    void matchesAsTheEquivalentRegularExpressionDoes() {
        Random random = new Random(7);
        for (int i = 0; i < 20_000; i++) {
            String pattern = word(random, "ab*");
            String text = word(random, "ab");
            assertThat(Wildcards.matches(pattern, text))
                    .as("%s on %s", pattern, text)
                    .isEqualTo(text.matches(pattern.replace("*", ".*")));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "log-*,log-a*,true",
        "log-*,*-2020,true",
        "a*x,a*y,false",
        "log-*,app-*,false",
        "log,l*,true",
        "a,b,false"
    })
    void findsPatternsThatShareAName(String first, String second, boolean expected) {
        assertThat(Wildcards.overlap(first, second)).isEqualTo(expected);
        assertThat(Wildcards.overlap(second, first)).isEqualTo(expected);
    }

    private static String word(Random random, String letters) {
        return random.ints(random.nextInt(7), 0, letters.length())
                .mapToObj(i -> letters.substring(i, i + 1))
                .collect(Collectors.joining());
    }
}
