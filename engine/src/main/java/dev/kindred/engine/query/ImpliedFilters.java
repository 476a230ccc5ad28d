package dev.kindred.engine.query;

import dev.kindred.engine.joins.Joins;
import java.util.List;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;

/**
 * Drops filters on a relation where a link implies them. Applications add them by habit, and without them a join may be
 * the whole query, or run on a lone term, both of which are faster.
 *
 * @param relationField the field that holds each document's relation
 */
record ImpliedFilters(String relationField) {
    /** A has_child that must match implies its parent relation. */
    BooleanQuery besideJoins(BooleanQuery bool) {
        BooleanQuery plain = bool;
        for (BooleanClause clause : bool) {
            String relation = clause.isRequired() ? Joins.parentRelationOf(unwrapped(clause.query())) : null;
            plain = relation == null ? plain : without(plain, relation);
        }
        return plain;
    }

    /** For the inner query of a join, which is asked only about the documents of one relation. */
    Query within(String relation, Query inner) {
        return inner instanceof BooleanQuery bool ? without(bool, relation) : inner;
    }

    private BooleanQuery without(BooleanQuery bool, String relation) {
        Query implied = new TermQuery(new Term(relationField, relation));
        List<BooleanClause> kept = bool.clauses().stream()
                .filter(clause -> clause.occur() != BooleanClause.Occur.FILTER
                        || !unwrapped(clause.query()).equals(implied))
                .toList();
        // With no required clause left, the optional ones would become required.
        boolean sameMatches =
                bool.getMinimumNumberShouldMatch() > 0 || kept.stream().anyMatch(BooleanClause::isRequired);
        return sameMatches && kept.size() < bool.clauses().size()
                ? new BooleanQuery.Builder()
                        .add(kept)
                        .setMinimumNumberShouldMatch(bool.getMinimumNumberShouldMatch())
                        .build()
                : bool;
    }

    private static Query unwrapped(Query query) {
        return switch (query) {
            case BoostQuery boosted -> unwrapped(boosted.getQuery());
            case ConstantScoreQuery constant -> unwrapped(constant.getQuery());
            default -> query;
        };
    }
}
