package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.SingleBucketSpec;
import java.util.List;

/** {@code children} and {@code parent}: step across a join. */
public final class JoinSpec extends SingleBucketSpec {
    private final String childRelation;
    private final boolean downward;

    private JoinSpec(Aggregation request, List<AggregationSpec> children, String childRelation, boolean downward) {
        super(request, children);
        this.childRelation = childRelation;
        this.downward = downward;
    }

    public static JoinSpec toChildren(Aggregation request, List<AggregationSpec> children) {
        return new JoinSpec(request, children, request.getChildren().getType(), /* downward= */ true);
    }

    public static JoinSpec toParents(Aggregation request, List<AggregationSpec> children) {
        return new JoinSpec(request, children, request.getParent().getType(), /* downward= */ false);
    }

    public String childRelation() {
        return childRelation;
    }

    /** Whether it steps from parents to their children. */
    public boolean isDownward() {
        return downward;
    }

    @Override
    protected void checkOptions() {
        requireOption(childRelation, "type");
    }
}
