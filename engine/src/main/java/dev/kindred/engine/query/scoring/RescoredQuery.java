package dev.kindred.engine.query.scoring;

import dev.kindred.engine.joins.plan.WrappingQuery;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * The query behind {@code function_score}. No bound on its scores is known, so every match is scored. Functions have no
 * equality, so it equals only a query with the same function objects, and stays out of the query cache.
 */
public final class RescoredQuery extends Query implements WrappingQuery {
    private final Query query;
    private final List<WeightedFunction> functions;
    private final ScoreFormula formula;

    public RescoredQuery(Query query, List<WeightedFunction> functions, ScoreFormula formula) {
        this.query = query;
        this.functions = List.copyOf(functions);
        this.formula = formula;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // how Lucene says that nothing was rewritten
    public Query rewrite(IndexSearcher searcher) throws IOException {
        Query rewritten = query.rewrite(searcher);
        return rewritten == query ? this : new RescoredQuery(rewritten, functions, formula);
    }

    @Override
    public Query mapWrapped(UnaryOperator<Query> mapper) {
        return new RescoredQuery(mapper.apply(query), functions, formula);
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode mode, float boost) throws IOException {
        if (!mode.needsScores() && !formula.dropsDocuments()) {
            return searcher.createWeight(query, mode, boost);
        }
        List<@Nullable Weight> filters = new ArrayList<>();
        for (WeightedFunction function : functions) {
            Query filter = function.filter();
            filters.add(
                    filter == null
                            ? null
                            : searcher.createWeight(searcher.rewrite(filter), ScoreMode.COMPLETE_NO_SCORES, 1));
        }
        ScoreMode queryMode = usesQueryScore() ? ScoreMode.COMPLETE : ScoreMode.COMPLETE_NO_SCORES;
        return new RescoredWeight(searcher.createWeight(query, queryMode, boost), filters);
    }

    private boolean usesQueryScore() {
        return functions.isEmpty() || formula.usesQueryScore();
    }

    @Override
    public void visit(QueryVisitor visitor) {
        query.visit(visitor.getSubVisitor(Occur.MUST, this));
    }

    @Override
    public String toString(String field) {
        return "function_score(" + query.toString(field) + ")";
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RescoredQuery that
                && query.equals(that.query)
                && functions.equals(that.functions)
                && formula.equals(that.formula);
    }

    @Override
    public int hashCode() {
        return Objects.hash(classHash(), query, functions, formula);
    }

    private final class RescoredWeight extends Weight {
        private final Weight inner;
        private final List<@Nullable Weight> filters;

        RescoredWeight(Weight inner, List<@Nullable Weight> filters) {
            super(RescoredQuery.this);
            this.inner = inner;
            this.filters = filters;
        }

        @Override
        public @Nullable ScorerSupplier scorerSupplier(LeafReaderContext segment) throws IOException {
            ScorerSupplier matches = inner.scorerSupplier(segment);
            if (matches == null) {
                return null;
            }
            return new ScorerSupplier() {
                @Override
                public Scorer get(long leadCost) throws IOException {
                    return new RescoringScorer(matches.get(leadCost), functionsIn(segment), formula, usesQueryScore());
                }

                @Override
                public long cost() {
                    return matches.cost();
                }
            };
        }

        @Override
        public Explanation explain(LeafReaderContext segment, int doc) throws IOException {
            Explanation matched = inner.explain(segment, doc);
            if (!matched.isMatch()) {
                return matched;
            }
            Explanation scored = matched;
            if (!functions.isEmpty()) {
                double result = functionsIn(segment).resultOf(doc);
                scored = Explanation.match(
                        formula.score(matched.getValue().floatValue(), result),
                        "function score, from:",
                        matched,
                        Explanation.match((float) result, "the functions that apply, combined"));
            }
            return scored.getValue().floatValue() >= formula.minScore()
                    ? scored
                    : Explanation.noMatch("the score is below min_score " + formula.minScore(), scored);
        }

        @Override
        public boolean isCacheable(LeafReaderContext segment) {
            return false;
        }

        private SegmentFunctions functionsIn(LeafReaderContext segment) throws IOException {
            SegmentFunctions bound = new SegmentFunctions(formula);
            for (int i = 0; i < functions.size(); i++) {
                bound.add(functions.get(i), filters.get(i), segment);
            }
            return bound;
        }
    }
}
