package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.v1.Aggregation;
import java.util.List;

/** A pipeline that adds a result to each bucket of the enclosing aggregation, or chooses among those buckets. */
public abstract non-sealed class ParentPipelineSpec extends AggregationSpec {
    protected ParentPipelineSpec(Aggregation request) {
        super(request, List.of());
    }

    /** Checks the options, and resolves its paths among its siblings. */
    protected abstract ParentPipeline pipeline(List<AggregationSpec> siblings);

    @Override
    public void checkPlace(List<AggregationSpec> enclosing) {
        requireThatIt(
                !enclosing.isEmpty() && enclosing.getFirst() instanceof MultiBucketSpec,
                "must be directly inside an aggregation with many buckets");
    }

    /** The stricter {@link #checkPlace} of a pipeline that reads its buckets as a series. */
    protected final void requireHistogramWithoutGaps(List<AggregationSpec> enclosing) {
        requireThatIt(
                !enclosing.isEmpty() && enclosing.getFirst() instanceof MultiBucketSpec parent && parent.fillsGaps(),
                "must be directly inside a [histogram] or [date_histogram] whose [min_doc_count] is 0");
    }
}
