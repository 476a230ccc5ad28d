package dev.kindred.coordinator.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShardSlicesTest {
    @Test
    void thePartsOfAllSlicesCoverEachShardExactlyOnce() {
        for (int shards = 1; shards <= 9; shards++) {
            for (int max = 2; max <= 30; max++) {
                for (int shard = 0; shard < shards; shard++) {
                    List<Slice> parts = new ArrayList<>();
                    for (int id = 0; id < max; id++) {
                        ShardSlices.partOf(
                                        Slice.newBuilder().setId(id).setMax(max).build(), shard, shards)
                                .ifPresent(parts::add);
                    }
                    assertThat(parts).isNotEmpty().allMatch(part -> part.getMax() == parts.size());
                    assertThat(parts)
                            .extracting(Slice::getId)
                            .isEqualTo(IntStream.range(0, parts.size()).boxed().toList());
                }
            }
        }
    }
}
