package dev.kindred.coordinator.aggregations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Query;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.schema.aggregations.AggregationSpecs;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AggregationMergerTest {
    /** The field numbers of the kinds that the first release knows. */
    private static final RangeSet<Integer> FIRST_RELEASE = ImmutableRangeSet.unionOf(List.of(
            Range.closed(10, 16),
            Range.closed(20, 27),
            Range.closed(40, 51),
            Range.closed(70, 74),
            Range.closed(80, 82)));

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "KIND_NOT_SET")
    void aKindThatTheFirstReleaseLacksIsRefusedUntilEveryNodeKnowsIt(Aggregation.KindCase kind) {
        FieldDescriptor field = Aggregation.getDescriptor().findFieldByNumber(kind.getNumber());
        Aggregation.Builder request = Aggregation.newBuilder().setName("inner");
        request.setField(field, request.newBuilderForField(field).build());
        int level = AggregationSpecs.of(request.build()).featureLevel();

        if (FIRST_RELEASE.contains(kind.getNumber())) {
            assertThat(level).isEqualTo(FeatureLevels.INITIAL);
            return;
        }
        assertThat(level).isBetween(FeatureLevels.INITIAL + 1, FeatureLevels.LATEST);
        Aggregation.Builder outer = Aggregation.newBuilder()
                .setName("outer")
                .setFilter(Query.getDefaultInstance())
                .addAggregations(request);
        try (AnswerMemory.Lease memory = new AnswerMemory(1 << 20, HeapPool.unlimited()).lease()) {
            assertThatThrownBy(() -> new AggregationMerger(List.of(outer.build()), List.of(), 0, level - 1, memory))
                    .hasMessageContaining("the [" + field.getName() + "] aggregation needs feature level " + level);
        }
    }
}
