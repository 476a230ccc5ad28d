package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.SingleBucketSpec;
import java.util.List;

/** {@code nested}: steps from documents to their nested objects. */
public final class NestedSpec extends SingleBucketSpec {
    public NestedSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    public String path() {
        return request().getNested().getPath();
    }

    @Override
    protected void checkOptions() {
        requireOption(path(), "path");
    }
}
