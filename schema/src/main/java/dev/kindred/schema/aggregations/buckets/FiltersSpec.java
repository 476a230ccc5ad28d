package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketFilter;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FiltersAggregation;
import dev.kindred.proto.v1.Query;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** {@code filters}: a bucket for each query, and perhaps one for the documents that match none. */
public final class FiltersSpec extends MultiBucketSpec {
    private static final int MAX_FILTERS = 1_024;

    public FiltersSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
    }

    public List<Query> queries() {
        return request().getFilters().getFiltersList().stream()
                .map(BucketFilter::getQuery)
                .toList();
    }

    public boolean hasOtherBucket() {
        return request().getFilters().hasOtherBucketKey();
    }

    @Override
    protected Reducer reducer(MergeContext context) {

        FiltersAggregation filters = request().getFilters();
        if (filters.getFiltersCount() == 0) {
            throw KindredException.illegalArgument("[filters] must not be empty");
        }
        if (filters.getFiltersCount() > MAX_FILTERS) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "[filters] is limited to " + MAX_FILTERS + " filters");
        }
        List<Bucket> headings = new ArrayList<>();
        filters.getFiltersList()
                .forEach(filter ->
                        headings.add(ListedBucketsReducer.named(filter.getKey()).build()));
        if (filters.hasOtherBucketKey()) {
            headings.add(ListedBucketsReducer.named(filters.getOtherBucketKey()).build());
        }
        return new ListedBucketsReducer(headings, Comparator.naturalOrder(), new Reducers(children(), context));
    }
}
