package dev.kindred.schema.aggregations.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.CardinalityAggregation;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DistinctCounterTest {
    private static final CardinalityAggregation DEFAULTS = CardinalityAggregation.getDefaultInstance();

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7, 2_999, 3_000})
    void isExactUpToTheThreshold(int distinct) {
        assertThat(countOverOverlappingShards(distinct)).isEqualTo(distinct);
    }

    @ParameterizedTest
    @ValueSource(ints = {3_001, 5_000, 20_000, 45_000, 500_000})
    void isCloseAboveIt(int distinct) {
        assertThat(countOverOverlappingShards(distinct)).isCloseTo(distinct, withinPercentage(2.5));
    }

    @Test
    void stopsGrowing() {
        DistinctCounter counter = new DistinctCounter(DEFAULTS);
        new Random(1).longs(100_000).forEach(counter::add);

        assertThat(counter.heapBytes()).isLessThan(20_000);
    }

    /** The first shard holds every other value, and the second all but each fourth. */
    private static long countOverOverlappingShards(int distinct) {
        DistinctCounter first = new DistinctCounter(DEFAULTS);
        DistinctCounter second = new DistinctCounter(DEFAULTS);
        Random random = new Random(distinct);
        for (int i = 0; i < distinct; i++) {
            long hash = random.nextLong();
            if (i % 2 == 0) {
                first.add(hash);
            }
            if (i % 4 != 0) {
                second.add(hash);
            }
        }
        List<PartialAggregation> parts = Stream.of(first, second)
                .map(counter -> PartialAggregation.newBuilder()
                        .setDistinct(counter.toPartial())
                        .build())
                .toList();
        return DistinctCounter.merge(DEFAULTS, parts).count();
    }
}
