package dev.kindred.coordinator.reindex;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.ByQueryScope;
import dev.kindred.proto.v1.Query;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.schema.requests.MessageTree;

/**
 * Refuses a query that matches every document only because something was left out. Some gRPC clients drop a misspelled
 * key without a word, which leaves just such a query.
 */
final class ExplicitQueries {
    private ExplicitQueries() {}

    static void require(ByQueryScope scope) {
        if (!scope.hasQuery()) {
            throw refusal("the [query] is missing");
        }
        MessageTree.rewrite(scope.getQuery(), part -> {
            if (part instanceof Query query) {
                check(query);
            }
            return part;
        });
    }

    /** Only these kinds are checked: the other compound queries are always refused if their inner query is missing. */
    private static void check(Query query) {
        if (query.getKindCase() == Query.KindCase.KIND_NOT_SET) {
            throw refusal("a query has no kind");
        }
        if (query.hasBool() && clauses(query.getBool()) == 0) {
            throw refusal("a [bool] has no clauses");
        }
        if (query.hasFunctionScore() && !query.getFunctionScore().hasQuery()) {
            throw refusal("a [function_score] has no [query]");
        }
    }

    private static int clauses(BoolQuery bool) {
        return bool.getMustCount() + bool.getFilterCount() + bool.getShouldCount() + bool.getMustNotCount();
    }

    private static KindredException refusal(String omission) {
        return KindredException.illegalArgument(omission + ", so it would match every document, which ["
                + ClusterSetting.DESTRUCTIVE_REQUIRES_QUERY.key()
                + "] forbids in deletes and updates. Look for a misspelled key, or send [match_all] if that is meant");
    }
}
