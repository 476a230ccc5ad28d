package dev.kindred.engine.query;

import dev.kindred.engine.query.options.Options;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * Where in the tree of a request a query stands.
 *
 * @param nestedPath the nested objects that it is about; empty for whole documents
 * @param boost the product of the boosts so far
 * @param joinFilter what the far side of a join here must match
 */
record Position(
        Findings findings,
        String nestedPath,
        int depth,
        int joinDepth,
        float boost,
        @Nullable Query joinFilter,
        TopChildrenRound round) {

    static Position top(String nestedPath, @Nullable Query joinFilter, TopChildrenRound round) {
        return new Position(new Findings(), nestedPath, 0, 0, 1, joinFilter, round);
    }

    Position deeper(float ownBoost) {
        QueryLimits.check(depth + 1, QueryLimits.MAX_DEPTH, "the depth of queries inside one another");
        return new Position(
                findings,
                nestedPath,
                depth + 1,
                joinDepth,
                Options.boostUpTo(QueryLimits.MAX_BOOST, boost * ownBoost),
                joinFilter,
                round);
    }

    /** The same place, with findings of its own. */
    Position apart() {
        return new Position(new Findings(), nestedPath, depth, joinDepth, boost, joinFilter, round);
    }

    /** The far side of a join or of a nested query. */
    Position across(String path) {
        QueryLimits.check(joinDepth + 1, QueryLimits.MAX_JOIN_DEPTH, "the depth of joins inside one another");
        return new Position(new Findings(), path, depth, joinDepth + 1, boost, joinFilter, round);
    }
}
