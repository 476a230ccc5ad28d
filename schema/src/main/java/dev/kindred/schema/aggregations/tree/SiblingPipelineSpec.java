package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import java.util.List;

/** A pipeline that computes one result from the buckets of a sibling. */
public abstract non-sealed class SiblingPipelineSpec extends AggregationSpec {
    @FunctionalInterface
    public interface Pipeline {
        /** The result, without its name, given those of the siblings. */
        AggregationResult.Builder compute(List<AggregationResult> siblings);
    }

    protected SiblingPipelineSpec(Aggregation request) {
        super(request, List.of());
    }

    /** Checks the options, and resolves its path among its siblings. */
    protected abstract Pipeline pipeline(List<AggregationSpec> siblings);
}
