package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.SingleBucketSpec;
import java.util.List;

/** {@code reverse_nested}: steps from nested objects out to what holds them. */
public final class ReverseNestedSpec extends SingleBucketSpec {
    public ReverseNestedSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    /** Empty for the document itself. */
    public String path() {
        return request().getReverseNested().getPath();
    }

    @Override
    public void checkPlace(List<AggregationSpec> enclosing) {
        requireThatIt(
                enclosing.stream().anyMatch(NestedSpec.class::isInstance),
                "is [reverse_nested], so it must be inside a [nested] aggregation");
    }
}
