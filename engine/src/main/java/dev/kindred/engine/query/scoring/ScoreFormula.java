package dev.kindred.engine.query.scoring;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FunctionBoostMode;
import dev.kindred.proto.v1.FunctionScoreMode;

/**
 * How a {@code function_score} turns the values of its functions and the score of its query into one score.
 *
 * @param minScore negative infinity if no document is dropped
 */
public record ScoreFormula(FunctionScoreMode scoreMode, FunctionBoostMode boostMode, float maxBoost, float minScore) {
    /** The query's score times the values of the functions. */
    public static final ScoreFormula MULTIPLY = new ScoreFormula(
            FunctionScoreMode.FUNCTION_SCORE_MODE_MULTIPLY,
            FunctionBoostMode.FUNCTION_BOOST_MODE_MULTIPLY,
            Float.MAX_VALUE,
            Float.NEGATIVE_INFINITY);

    boolean dropsDocuments() {
        return minScore != Float.NEGATIVE_INFINITY;
    }

    boolean usesQueryScore() {
        return boostMode != FunctionBoostMode.FUNCTION_BOOST_MODE_REPLACE;
    }

    /** Adds one more function's value to those before it. */
    double fold(double before, double value) {
        return switch (scoreMode) {
            case FUNCTION_SCORE_MODE_MULTIPLY, UNRECOGNIZED -> before * value;
            case FUNCTION_SCORE_MODE_SUM, FUNCTION_SCORE_MODE_AVG -> before + value;
            case FUNCTION_SCORE_MODE_FIRST -> before;
            case FUNCTION_SCORE_MODE_MAX -> Math.max(before, value);
            case FUNCTION_SCORE_MODE_MIN -> Math.min(before, value);
        };
    }

    /** The result of the functions, given the fold of their values and the sum of their weights. */
    double finish(double folded, double weights) {
        return switch (scoreMode) {
            case FUNCTION_SCORE_MODE_AVG -> weights == 0 ? 1 : folded / weights;
            case FUNCTION_SCORE_MODE_SUM -> weights == 0 ? 1 : folded;
            default -> folded;
        };
    }

    float score(float queryScore, double functions) {
        double capped = Math.min(functions, maxBoost);
        double score = switch (boostMode) {
            case FUNCTION_BOOST_MODE_MULTIPLY, UNRECOGNIZED -> queryScore * capped;
            case FUNCTION_BOOST_MODE_REPLACE -> capped;
            case FUNCTION_BOOST_MODE_SUM -> queryScore + capped;
            case FUNCTION_BOOST_MODE_AVG -> (queryScore + capped) / 2;
            case FUNCTION_BOOST_MODE_MAX -> Math.max(queryScore, capped);
            case FUNCTION_BOOST_MODE_MIN -> Math.min(queryScore, capped);
        };
        if (!(score >= 0)) {
            throw KindredException.illegalArgument(
                    "[function_score] gave a document the score " + score + ", but a score must be 0 or more");
        }
        return (float) Math.min(score, Float.MAX_VALUE);
    }
}
