package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.HitTotal;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.TopHitsAggregation;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MetricSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import java.util.List;

/** {@code top_hits}. Each shard fetches its own best documents, and checks the result window of its index. */
public final class TopHitsSpec extends MetricSpec {
    private static final int DEFAULT_SIZE = 3;
    private static final Hits NO_HITS =
            Hits.newBuilder().setTotal(HitTotal.getDefaultInstance()).build();

    public TopHitsSpec(Aggregation request) {
        super(request);
    }

    public TopHitsAggregation options() {
        return request().getTopHits();
    }

    public int size() {
        return options().hasSize() ? options().getSize() : DEFAULT_SIZE;
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        int from = options().getFrom();
        require(from >= 0 && size() >= 1, "[from] must not be negative, and [size] must be at least 1");
        return parts -> {
            List<Ranking> rankings = parts.stream()
                    .filter(PartialAggregation::hasTopHits)
                    .map(PartialAggregation::getTopHits)
                    .toList();
            return AggregationResult.newBuilder()
                    .setHits(rankings.isEmpty() ? NO_HITS : context.hits().page(rankings, from, size()));
        };
    }
}
