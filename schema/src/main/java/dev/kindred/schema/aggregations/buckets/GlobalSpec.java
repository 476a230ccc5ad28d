package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.SingleBucketSpec;
import java.util.List;

/** {@code global}: every document, whatever the query. */
public final class GlobalSpec extends SingleBucketSpec {
    public GlobalSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    @Override
    public boolean readsMatches() {
        return false;
    }

    @Override
    public void checkPlace(List<AggregationSpec> enclosing) {
        requireThatIt(enclosing.isEmpty(), "is [global], so it must be at the top level");
    }
}
