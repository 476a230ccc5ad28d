package dev.kindred.routing.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

final class LuceneVersionTest {
    @Test
    void sortsByNumberAndTakesNoVersionForThatOfTheFirstRelease() {
        assertThat(Stream.of("11.0.0", "10.10.0", "", "10.6.1", "9.12.3")
                        .map(LuceneVersion::parse)
                        .sorted()
                        .map(LuceneVersion::toString))
                .containsExactly("9.12.3", "10.6.0", "10.6.1", "10.10.0", "11.0.0");
    }

    @Test
    void refusesOtherText() {
        assertThatThrownBy(() -> LuceneVersion.parse("10.x")).hasMessageContaining("[10.x] is not a Lucene version");
    }
}
