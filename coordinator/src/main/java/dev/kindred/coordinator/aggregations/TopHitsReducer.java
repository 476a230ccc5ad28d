package dev.kindred.coordinator.aggregations;

import dev.kindred.coordinator.hits.Rankings;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.HitTotal;
import dev.kindred.proto.v1.Hits;
import dev.kindred.proto.v1.TopHitsAggregation;
import dev.kindred.schema.aggregations.Requests;
import java.util.List;

/** Merges the best documents of a bucket, which the shards have fetched within the window of their index. */
final class TopHitsReducer implements Reducer {

    private static final Hits NO_HITS =
            Hits.newBuilder().setTotal(HitTotal.getDefaultInstance()).build();

    private final int from;
    private final int size;

    TopHitsReducer(TopHitsAggregation request) {
        this.from = request.getFrom();
        this.size = Requests.sizeOf(request);
        if (from < 0 || size < 1) {
            throw KindredException.illegalArgument("[from] must not be negative, and [size] must be at least 1");
        }
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        List<Ranking> rankings = parts.stream()
                .filter(PartialAggregation::hasTopHits)
                .map(PartialAggregation::getTopHits)
                .toList();
        return AggregationResult.newBuilder()
                .setHits(
                        rankings.isEmpty()
                                ? NO_HITS
                                : Rankings.page(Rankings.merge(rankings, from + size), from, size));
    }
}
