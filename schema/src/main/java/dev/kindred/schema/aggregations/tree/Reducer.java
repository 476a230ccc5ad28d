package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.AggregationResult;
import java.util.List;

/** Merges the partial results of one aggregation.  */
@FunctionalInterface
public interface Reducer {
    /**
     * The result, without its name, in one enclosing bucket.
     *
     * @param parts one from each shard that has that bucket; none if the bucket only fills a gap
     */
    AggregationResult.Builder reduce(List<PartialAggregation> parts);
}
