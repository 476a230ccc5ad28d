package dev.kindred.coordinator.search;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.FieldCounts;
import dev.kindred.proto.internal.ScoringStatistics;
import dev.kindred.proto.internal.ShardPlan;
import dev.kindred.proto.internal.TermCounts;
import dev.kindred.proto.v1.IndexBoost;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.Slice;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What each shard of a search is asked to do. */
final class ShardPlans {
    private final SearchRequest search;
    private final long nowEpochMillis;
    private final Map<String, Float> boostByIndex = new HashMap<>();
    private @Nullable ScoringStatistics statistics;
    private long aggregationBytes;

    ShardPlans(SearchCall call, SearchRequest search) {
        this.search = search;
        this.nowEpochMillis = call.nowEpochMillis();
        for (IndexBoost boost : search.getIndexBoostsList()) {
            IndexSelector named = search.getTarget().getIndices().toBuilder()
                    .clearNames()
                    .addNames(boost.getIndex())
                    .build();
            call.catalog()
                    .resolve(named)
                    .forEach(target -> boostByIndex.putIfAbsent(target.index().uuid(), boost.getBoost()));
        }
    }

    /** False for a shard that belongs to other slices. */
    boolean covers(SearchedShard shard) {
        return !search.hasSlice() || partOf(shard).isPresent();
    }

    void limitAggregations(long bytesPerShard) {
        aggregationBytes = bytesPerShard;
    }

    /** Makes every later plan score by the sum of the shards' statistics. */
    void scoreBy(List<ScoringStatistics> byShard) {
        Map<String, FieldCounts> fields = new LinkedHashMap<>();
        Map<Map.Entry<String, ByteString>, TermCounts> terms = new LinkedHashMap<>();
        for (ScoringStatistics shard : byShard) {
            shard.getFieldsList().forEach(field -> fields.merge(field.getField(), field, ShardPlans::sum));
            shard.getTermsList()
                    .forEach(term -> terms.merge(Map.entry(term.getField(), term.getTerm()), term, ShardPlans::sum));
        }
        statistics = ScoringStatistics.newBuilder()
                .addAllFields(fields.values())
                .addAllTerms(terms.values())
                .build();
    }

    ShardPlan forQuery(SearchedShard shard, int topChildrenRound) {
        SearchRequest ofShard = search.hasSlice()
                ? search.toBuilder().setSlice(partOf(shard).orElseThrow()).build()
                : search;
        return plan(shard, ofShard, topChildrenRound);
    }

    /** Leaves out what a fetch has no use for: a query can hold millions of keys. */
    ShardPlan forFetch(SearchedShard shard, int topChildrenRound, boolean needsQuery) {
        SearchRequest.Builder fetch =
                search.toBuilder().clearAggregations().clearSlice().clearSort();
        return plan(shard, (needsQuery ? fetch : fetch.clearQuery().clearPostFilter()).build(), topChildrenRound);
    }

    private ShardPlan plan(SearchedShard shard, SearchRequest ofShard, int topChildrenRound) {
        ShardPlan.Builder plan = ShardPlan.newBuilder()
                .setSearch(ofShard)
                .setNowEpochMillis(nowEpochMillis)
                .setTopChildrenRound(topChildrenRound)
                .setAggregationBytes(aggregationBytes)
                .setShardPosition(shard.position());
        Float boost = boostByIndex.get(shard.index().uuid());
        if (boost != null) {
            plan.setBoost(boost);
        }
        if (statistics != null) {
            plan.setStatistics(statistics);
        }
        return plan.build();
    }

    private Optional<Slice> partOf(SearchedShard shard) {
        return ShardSlices.partOf(
                search.getSlice(), shard.id().shard(), shard.index().shardCount());
    }

    private static FieldCounts sum(FieldCounts left, FieldCounts right) {
        return left.toBuilder()
                .setMaxDoc(left.getMaxDoc() + right.getMaxDoc())
                .setDocCount(left.getDocCount() + right.getDocCount())
                .setSumTotalTermFreq(left.getSumTotalTermFreq() + right.getSumTotalTermFreq())
                .setSumDocFreq(left.getSumDocFreq() + right.getSumDocFreq())
                .build();
    }

    private static TermCounts sum(TermCounts left, TermCounts right) {
        return left.toBuilder()
                .setDocFreq(left.getDocFreq() + right.getDocFreq())
                .setTotalTermFreq(left.getTotalTermFreq() + right.getTotalTermFreq())
                .build();
    }
}
