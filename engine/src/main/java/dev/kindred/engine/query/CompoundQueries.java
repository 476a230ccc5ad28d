package dev.kindred.engine.query;

import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.query.options.Options;
import dev.kindred.engine.query.scoring.DocumentFunction;
import dev.kindred.engine.query.scoring.RescoredQuery;
import dev.kindred.engine.query.scoring.ScoreFormula;
import dev.kindred.engine.query.scoring.WeightedFunction;
import dev.kindred.engine.query.text.MinimumShouldMatch;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.BoostingQuery;
import dev.kindred.proto.v1.DisMaxQuery;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** Compiles the queries that combine others. */
final class CompoundQueries {
    private final QueryCompiler compiler;

    CompoundQueries(QueryCompiler compiler) {
        this.compiler = compiler;
    }

    /** The matches of a query that pass a filter, with their scores unchanged. */
    static Query filtered(Query query, @Nullable Query filter) {
        if (filter == null) {
            return query;
        }
        return Joins.narrow(new BooleanQuery.Builder()
                .add(query, Occur.MUST)
                .add(filter, Occur.FILTER)
                .build());
    }

    Query bool(BoolQuery bool, Position at) {
        BooleanQuery.Builder clauses = new BooleanQuery.Builder();
        bool.getMustList().forEach(clause -> clauses.add(compiler.compile(clause, at), Occur.MUST));
        bool.getFilterList().forEach(clause -> clauses.add(compiler.compile(clause, at), Occur.FILTER));
        bool.getShouldList().forEach(clause -> clauses.add(compiler.compile(clause, at), Occur.SHOULD));
        bool.getMustNotList()
                .forEach(clause -> clauses.add(compiler.compileWithoutInnerHits(clause, at), Occur.MUST_NOT));
        if (bool.getMustCount() + bool.getFilterCount() + bool.getShouldCount() == 0) {
            if (bool.getMustNotCount() == 0) {
                return MatchAllDocsQuery.INSTANCE;
            }
            clauses.add(MatchAllDocsQuery.INSTANCE, Occur.FILTER);
        }
        clauses.setMinimumNumberShouldMatch(MinimumShouldMatch.of(bool.getMinimumShouldMatch(), bool.getShouldCount()));
        return Joins.narrow(new ImpliedFilters(
                        compiler.context().fields().schema().relations().field())
                .besideJoins(clauses.build()));
    }

    Query constantScore(dev.kindred.proto.v1.ConstantScoreQuery constant, Position at) {
        Options.require(constant.hasFilter(), "constant_score", "filter");
        return new ConstantScoreQuery(compiler.compile(constant.getFilter(), at));
    }

    Query disMax(DisMaxQuery disMax, Position at) {
        List<Query> alternatives = new ArrayList<>();
        disMax.getQueriesList().forEach(query -> alternatives.add(compiler.compile(query, at)));
        return new DisjunctionMaxQuery(alternatives, Options.fraction(disMax.getTieBreaker(), "tie_breaker"));
    }

    Query boosting(BoostingQuery boosting, Position at) {
        Options.require(boosting.hasPositive(), "boosting", "positive");
        Options.require(boosting.hasNegative(), "boosting", "negative");
        Query positive = compiler.compile(boosting.getPositive(), at);
        WeightedFunction demotion = new WeightedFunction(
                compiler.compile(boosting.getNegative(), at),
                Options.nonNegative(boosting.getNegativeBoost(), "negative_boost"),
                DocumentFunction.ONE);
        return new RescoredQuery(positive, List.of(demotion), ScoreFormula.MULTIPLY);
    }
}
