package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.Hits;
import dev.kindred.schema.aggregations.values.FieldResolver;
import java.util.List;

/**
 * What all the reducers of one search share.
 *
 * @param checkCancelled throws if the caller has stopped waiting
 */
public record MergeContext(FieldResolver fields, ResultAllowance allowance, HitMerger hits, Runnable checkCancelled) {
    @FunctionalInterface
    public interface HitMerger {
        /** One page of the best hits among the rankings of one or more shards. */
        Hits page(List<Ranking> rankings, int from, int size);
    }
}
