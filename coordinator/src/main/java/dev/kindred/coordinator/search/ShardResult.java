package dev.kindred.coordinator.search;

import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.internal.ShardQueryResponse;
import java.util.ArrayList;
import java.util.List;

/**
 * A shard's latest answer to the query phase.
 *
 * @param round the {@code top_children} round that it answered; 0 if it took every child
 */
record ShardResult(SearchedShard shard, int round, ShardQueryResponse answer) {
    static List<Ranking> rankings(List<ShardResult> results) {
        List<Ranking> rankings = new ArrayList<>(results.size());
        results.forEach(result -> rankings.add(result.answer.getRanking()));
        return rankings;
    }
}
