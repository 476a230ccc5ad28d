package dev.kindred.coordinator.search;

import dev.kindred.coordinator.hits.Rankings;
import dev.kindred.proto.internal.TopChildrenProgress;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.SearchRequest;
import java.util.List;

/** Decides which shards must take more children. Each round multiplies their number, so rounds are few. */
final class TopChildrenRounds {
    private TopChildrenRounds() {}

    static List<ShardResult> unfinished(SearchRequest search, List<ShardResult> results) {
        int window = SearchDefaults.window(search);
        List<ShardResult> withMore = results.stream()
                .filter(result -> result.answer().getTopChildren().getMoreChildren())
                .toList();
        if (withMore.isEmpty() || window == 0) {
            return List.of();
        }
        List<Rankings.Placed> hits = Rankings.best(ShardResult.rankings(results), window);
        if (hits.size() < window) {
            return withMore;
        }
        if (!SearchDefaults.leadsWithScore(search.getSortList())) {
            return List.of();
        }
        // Under score mode max, a child not yet taken can give its parent as much as the last one taken did.
        float lastHitScore = hits.getLast().document().getScore();
        return withMore.stream()
                .filter(result -> {
                    TopChildrenProgress progress = result.answer().getTopChildren();
                    return progress.hasLastScore() && progress.getLastScore() > lastHitScore;
                })
                .toList();
    }
}
