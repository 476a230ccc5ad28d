package dev.kindred.schema.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonParser;
import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.SourceSink;
import dev.kindred.schema.mapping.SourceWalker;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** How a source is read depends neither on a seed nor on the names that were read before. */
class FieldNamesTest {
    @Test
    void namesThatCollideUnderEverySeedAreAccepted() {
        // Past a name's twelfth byte, Jackson's hash adds up groups of four.
        ByteString seats = ByteString.copyFromUtf8(IntStream.range(0, 60_000)
                .mapToObj(n -> "\"seat_section_" + (100 + n / 400) + "_" + (100 + n / 20 % 20) + "_" + (100 + n % 20))
                .collect(Collectors.joining("\":0,", "{", "\":0}")));

        assertThat(SourceObject.parse(seats).toBytes()).isEqualTo(seats);
        assertThat(SourceFilters.of(
                                SourceFilter.newBuilder().addExcludes("other").build())
                        .apply(seats))
                .isEqualTo(seats);
        assertThat(SourceWalker.walk(IndexSchema.EMPTY, "", "", seats, SourceSink.NONE)
                        .relation())
                .isEmpty();
    }

    @Test
    void noTableOfNamesIsKeptForCollisionsToSlow() throws IOException {
        try (JsonParser parser = SourceFilters.JSON.createParser("{\"a\":{\"a\":1}}".getBytes(UTF_8))) {
            parser.nextToken();
            String outer = parser.nextFieldName();
            parser.nextToken();
            assertThat(parser.nextFieldName()).isEqualTo(outer).isNotSameAs(outer);
        }
    }

    @Test
    void aBrokenNameIsNotTakenForOneThatWasReadBefore() {
        SourceObject.parse(ByteString.copyFromUtf8("{\"abc\":1}"));
        // Jackson's table pads names with this byte.
        ByteString padded = ByteString.copyFrom("{\"\u00ffabc\":1}", ISO_8859_1);
        assertThatThrownBy(() -> SourceObject.parse(padded)).hasMessageContaining("Invalid UTF-8");
    }

    @Test
    void byteOrderMarksAreStillRead() throws IOException {
        assertThat(SourceObject.parse(ByteString.copyFromUtf8("\uFEFF{\"é\": [1]}"))
                        .get("é"))
                .isEqualTo(ByteString.copyFromUtf8("[1]"));
        for (byte[] json : List.of("\uFEFF{\"é\":1}".getBytes(UTF_8), "{\"é\":1}".getBytes(UTF_16))) {
            try (JsonParser parser = SourceFilters.JSON.createParser(json)) {
                parser.nextToken();
                assertThat(parser.nextFieldName()).isEqualTo("é");
            }
        }
    }
}
