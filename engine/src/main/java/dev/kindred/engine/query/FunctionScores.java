package dev.kindred.engine.query;

import dev.kindred.engine.query.options.Options;
import dev.kindred.engine.query.scoring.Decay;
import dev.kindred.engine.query.scoring.DocumentFunction;
import dev.kindred.engine.query.scoring.FactorFunction;
import dev.kindred.engine.query.scoring.RandomFunction;
import dev.kindred.engine.query.scoring.RescoredQuery;
import dev.kindred.engine.query.scoring.ScoreFormula;
import dev.kindred.engine.query.scoring.WeightedFunction;
import dev.kindred.proto.v1.FunctionScoreMode;
import dev.kindred.proto.v1.FunctionScoreQuery;
import dev.kindred.proto.v1.ScoreFunction;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;

/** Compiles {@code function_score}. */
final class FunctionScores {
    private static final int MAX_FUNCTIONS = 1_024;

    private final QueryCompiler compiler;

    FunctionScores(QueryCompiler compiler) {
        this.compiler = compiler;
    }

    Query compile(FunctionScoreQuery scored, Position at) {
        QueryLimits.check(scored.getFunctionsCount(), MAX_FUNCTIONS, "the functions of a [function_score]");
        Query query = compiler.compile(scored.getQuery(), at);
        List<WeightedFunction> functions = new ArrayList<>();
        for (ScoreFunction function : scored.getFunctionsList()) {
            functions.add(new WeightedFunction(
                    function.hasFilter() ? compiler.compileWithoutInnerHits(function.getFilter(), at) : null,
                    function.hasWeight() ? Options.nonNegative(function.getWeight(), "weight") : 1,
                    valuesOf(function)));
        }
        ScoreFormula formula = new ScoreFormula(
                isLone(functions)
                        ? FunctionScoreMode.FUNCTION_SCORE_MODE_FIRST
                        : Options.known(scored.getScoreMode(), "score_mode"),
                Options.known(scored.getBoostMode(), "boost_mode"),
                scored.hasMaxBoost() ? scored.getMaxBoost() : Float.MAX_VALUE,
                scored.hasMinScore() ? scored.getMinScore() : Float.NEGATIVE_INFINITY);
        return new RescoredQuery(query, functions, formula);
    }

    /** A lone function with no filter ignores {@code score_mode}, so {@code avg} does not cancel its weight. */
    private static boolean isLone(List<WeightedFunction> functions) {
        return functions.size() == 1
                && (functions.getFirst().filter() == null
                        || functions.getFirst().filter() instanceof MatchAllDocsQuery);
    }

    private DocumentFunction valuesOf(ScoreFunction function) {
        QueryContext context = compiler.context();
        return switch (function.getKindCase()) {
            case KIND_NOT_SET -> {
                Options.require(function.hasWeight(), "function_score", "weight");
                yield DocumentFunction.ONE;
            }
            case FIELD_VALUE_FACTOR -> FactorFunction.of(function.getFieldValueFactor(), context.fields());
            case RANDOM_SCORE -> RandomFunction.of(function.getRandomScore(), context.fields(), context.nowMillis());
            case DECAY -> Decay.of(function.getDecay(), context.fields(), context.nowMillis());
        };
    }
}
