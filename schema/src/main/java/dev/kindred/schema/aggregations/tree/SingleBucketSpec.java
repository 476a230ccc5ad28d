package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An aggregation with exactly one bucket. A path may pass through it, or read its count of documents. */
public abstract non-sealed class SingleBucketSpec extends AggregationSpec {
    protected SingleBucketSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    protected void checkOptions() {}

    @Override
    public final @Nullable NamedValue namedValue(String valueName) {
        boolean isCount = valueName.isEmpty() || valueName.equals("doc_count") || valueName.equals(BucketPath.COUNT);
        return isCount ? result -> (double) result.getBucket().getDocCount() : null;
    }

    final Reducer reducer(MergeContext context) {
        checkOptions();
        Reducers inside = new Reducers(children(), context);
        return parts ->
                AggregationResult.newBuilder().setBucket(inside.fill(Bucket.newBuilder(), MergedBucket.at(0, parts)));
    }

    protected static void requireOption(String value, String option) {
        require(!value.isEmpty(), "the aggregation requires a [" + option + "]");
    }
}
