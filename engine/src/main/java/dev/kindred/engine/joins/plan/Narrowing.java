package dev.kindred.engine.joins.plan;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;

/**
 * Tells the joins in a query which documents the rest of it lets through.
 *
 * <p>Lucene offers a clause its candidates one at a time, in document order. That is of no use to a join, whose far side
 * lies in any segment and in any order, while a scorer only moves forward. So a join is given its sibling clauses
 * instead, lists their matches itself, and probes the far side once, in order.
 */
public final class Narrowing {
    /** Every sibling clause estimates the cost of each such join, so their number is kept small. */
    private static final int MAX_JOINS_AS_CANDIDATES = 4;

    private Narrowing() {}

    public static Query narrow(BooleanQuery bool) {
        if (!holdsJoin(bool)) {
            return bool;
        }
        BooleanQuery.Builder plainClauses = new BooleanQuery.Builder();
        Map<Query, Candidates> joinClauses = new LinkedHashMap<>();
        for (BooleanClause clause : bool) {
            if (clause.isRequired() && !holdsJoin(clause.query())) {
                plainClauses.add(clause.query(), BooleanClause.Occur.FILTER);
            } else if (clause.isRequired()
                    && joinClauses.size() < MAX_JOINS_AS_CANDIDATES
                    && isSimpleJoin(clause.query())) {
                joinClauses.put(clause.query(), new Candidates.Matching(clause.query()));
            }
        }
        BooleanQuery plain = plainClauses.build();
        Candidates plainMatches = new Candidates.Matching(plain);
        return mapChildren(bool, clause -> {
            Query narrowed = plain.clauses().isEmpty() ? clause : pushDown(clause, plainMatches);
            for (Map.Entry<Query, Candidates> sibling : joinClauses.entrySet()) {
                if (!sibling.getKey().equals(clause)) {
                    narrowed = pushDown(narrowed, sibling.getValue());
                }
            }
            return narrowed;
        });
    }

    public static Query pushDown(Query query, Candidates candidates) {
        return query instanceof JoinQuery join
                ? join.narrowedBy(candidates)
                : mapChildren(query, child -> pushDown(child, candidates));
    }

    /**
     * Whether a join may supply the candidates of its siblings. It then runs twice, so it must hold no other join, or the
     * work would double at each level. Nor may it match by default: two such joins would each accept the documents that
     * the other never looked at.
     */
    private static boolean isSimpleJoin(Query query) {
        return switch (query) {
            case BoostQuery boosted -> isSimpleJoin(boosted.getQuery());
            case ConstantScoreQuery constant -> isSimpleJoin(constant.getQuery());
            case JoinQuery join -> !join.matchesByDefault() && !holdsJoin(join.inner());
            default -> false;
        };
    }

    static boolean holdsJoin(Query query) {
        JoinFinder finder = new JoinFinder();
        query.visit(finder);
        return finder.found;
    }

    /** Rebuilds a query whose match on a document depends only on its children's matches on that same document. */
    private static Query mapChildren(Query query, UnaryOperator<Query> mapper) {
        if (!holdsJoin(query)) {
            return query;
        }
        return switch (query) {
            case BooleanQuery bool -> {
                BooleanQuery.Builder builder = new BooleanQuery.Builder();
                bool.forEach(clause -> builder.add(mapper.apply(clause.query()), clause.occur()));
                yield builder.setMinimumNumberShouldMatch(bool.getMinimumNumberShouldMatch())
                        .build();
            }
            case BoostQuery boosted -> new BoostQuery(mapper.apply(boosted.getQuery()), boosted.getBoost());
            case ConstantScoreQuery constant -> new ConstantScoreQuery(mapper.apply(constant.getQuery()));
            case DisjunctionMaxQuery best ->
                new DisjunctionMaxQuery(
                        best.getDisjuncts().stream().map(mapper).toList(), best.getTieBreakerMultiplier());
            case WrappingQuery wrapper -> wrapper.mapWrapped(mapper);
            default -> query;
        };
    }

    private static final class JoinFinder extends QueryVisitor {
        private boolean found;

        @Override
        public void visitLeaf(Query query) {
            found |= query instanceof JoinQuery;
        }

        /** The default would skip negated clauses. */
        @Override
        public QueryVisitor getSubVisitor(BooleanClause.Occur occur, Query parent) {
            return this;
        }
    }
}
