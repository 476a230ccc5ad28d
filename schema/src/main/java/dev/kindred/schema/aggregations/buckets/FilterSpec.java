package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Query;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.SingleBucketSpec;
import java.util.List;

/** {@code filter}: the documents that match a query. */
public final class FilterSpec extends SingleBucketSpec {
    public FilterSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    public Query query() {
        return request().getFilter();
    }
}
