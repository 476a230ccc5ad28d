package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.SingleBucketSpec;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import java.util.List;

/** {@code missing}: the documents that have no value in a field. */
public final class MissingSpec extends SingleBucketSpec {
    public MissingSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    public FieldValues values(FieldResolver fields) {
        return fields.countable(request().getMissing());
    }

    @Override
    protected void checkOptions() {
        requireOption(request().getMissing().getField(), "field");
    }
}
