package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.schema.aggregations.tree.MergedBucket;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.values.Values;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Merges ranges and filters, whose buckets the request lists. */
final class ListedBucketsReducer implements Reducer {

    /** The buckets with only their keys, in the order of the request. */
    private final List<Bucket> headings;
    /** Positions in the request, in the order of the answer. */
    private final List<Integer> positions;

    private final Reducers inside;

    ListedBucketsReducer(List<Bucket> headings, Comparator<Integer> order, Reducers inside) {
        this.headings = headings;
        this.positions =
                IntStream.range(0, headings.size()).boxed().sorted(order).toList();
        this.inside = inside;
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        List<MergedBucket> buckets = positions.stream()
                .map(position -> MergedBucket.at(position, parts))
                .toList();
        return AggregationResult.newBuilder()
                .setBuckets(inside.fillAll(
                        buckets,
                        bucket -> headings.get((int) bucket.key().getFirst().getLongValue()).toBuilder()));
    }

    static Bucket.Builder named(String key) {
        return Bucket.newBuilder().setKey(BucketKey.newBuilder().setValue(Values.of(key)));
    }
}
