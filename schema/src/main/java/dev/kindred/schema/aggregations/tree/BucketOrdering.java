package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.aggregations.values.KeyOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sorts merged buckets by the {@code order} of terms or of a histogram, before anything inside them is finished. */
public final class BucketOrdering {
    private static final int MAX_CRITERIA = 32;

    private final List<Criterion> criteria = new ArrayList<>();

    /** With no path, the criterion is the key. */
    private record Criterion(@Nullable BucketPath path, boolean descending) {}

    /** A bucket with the number that each criterion reads from it, which may be costly to compute. */
    private record Measured(MergedBucket bucket, double[] numbers) {}

    public BucketOrdering(List<BucketOrder> orders, List<AggregationSpec> inBucket) {
        checkCount(orders);
        for (BucketOrder order : orders) {
            boolean byKey = order.getPath().equals(BucketPath.KEY);
            criteria.add(new Criterion(
                    byKey ? null : BucketPath.resolveOrder(order.getPath(), inBucket), order.getDescending()));
        }
    }

    public static void checkCount(List<BucketOrder> orders) {
        if (orders.size() > MAX_CRITERIA) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "buckets may be ordered by at most " + MAX_CRITERIA + " criteria");
        }
    }

    /** Sorts buckets that come in rising order of key, which therefore breaks ties. */
    public List<MergedBucket> sort(List<MergedBucket> byKey) {
        if (criteria.isEmpty()) {
            return byKey;
        }
        return byKey.stream()
                .map(this::measure)
                .sorted(this::compare)
                .map(Measured::bucket)
                .toList();
    }

    private Measured measure(MergedBucket bucket) {
        double[] numbers = new double[criteria.size()];
        for (int i = 0; i < numbers.length; i++) {
            BucketPath path = criteria.get(i).path();
            numbers[i] = path == null ? 0 : path.readPartial(bucket.parts());
        }
        return new Measured(bucket, numbers);
    }

    private int compare(Measured left, Measured right) {
        int order = 0;
        for (int i = 0; order == 0 && i < criteria.size(); i++) {
            Criterion criterion = criteria.get(i);
            order = criterion.path() == null
                    ? KeyOrder.compare(left.bucket().key(), right.bucket().key()) * (criterion.descending() ? -1 : 1)
                    : KeyOrder.compareNumbers(left.numbers()[i], right.numbers()[i], criterion.descending());
        }
        return order;
    }
}
