package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import java.util.List;

/** Merges an aggregation that has exactly one bucket. */
final class LoneBucketReducer implements Reducer {
    private final Reducers inside;

    LoneBucketReducer(Aggregation request, MergeContext context) {
        switch (request.getKindCase()) {
            case CHILDREN -> require(request.getChildren().getType(), "type");
            case PARENT -> require(request.getParent().getType(), "type");
            case NESTED -> require(request.getNested().getPath(), "path");
            case MISSING -> require(request.getMissing().getField(), "field");
            default -> {}
        }
        this.inside = new Reducers(request.getAggregationsList(), context);
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        return AggregationResult.newBuilder().setBucket(inside.fill(Bucket.newBuilder(), MergedBucket.at(0, parts)));
    }

    private static void require(String value, String option) {
        if (value.isEmpty()) {
            throw KindredException.illegalArgument("the aggregation requires a [" + option + "]");
        }
    }
}
