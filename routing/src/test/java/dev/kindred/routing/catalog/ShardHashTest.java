package dev.kindred.routing.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.IndexSettings;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShardHashTest {
    /** The expected shards are those that OpenSearch 3.9 chooses. */
    @ParameterizedTest
    @CsvSource({"2,,0 1 0 0 0", "5,,4 4 4 2 1", "7,,0 4 6 3 4", "12,36,7 7 9 8 3"})
    void placesRoutingsAsOpenSearchDoes(int shards, Integer hashSpace, String expected) {
        IndexSettings.Builder settings = IndexSettings.newBuilder().setNumberOfShards(shards);
        Optional.ofNullable(hashSpace).ifPresent(settings::setNumberOfRoutingShards);
        ShardHash hash = ShardHash.of(settings.build());
        assertThat(Stream.of("1", "q42", "Åse", "🍺", "league-7").map(routing -> "" + hash.shardOf(routing)))
                .containsExactly(expected.split(" "));
    }
}
