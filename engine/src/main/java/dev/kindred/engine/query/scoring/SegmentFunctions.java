package dev.kindred.engine.query.scoring;

import dev.kindred.proto.v1.FunctionScoreMode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** The functions of a {@code function_score} in one segment. Documents must come in increasing order. */
final class SegmentFunctions {
    private final ScoreFormula formula;
    private final List<Bound> functions = new ArrayList<>();
    private boolean empty = true;

    private record Bound(
            DocIdSetIterator candidates,
            @Nullable TwoPhaseIterator check,
            float weight,
            DocumentFunction.InSegment values) {
        boolean appliesTo(int doc) throws IOException {
            if (candidates.docID() < doc) {
                candidates.advance(doc);
            }
            return candidates.docID() == doc && (check == null || check.matches());
        }
    }

    SegmentFunctions(ScoreFormula formula) {
        this.formula = formula;
    }

    void add(WeightedFunction function, @Nullable Weight filter, LeafReaderContext segment) throws IOException {
        empty = false;
        DocIdSetIterator candidates = DocIdSetIterator.all(segment.reader().maxDoc());
        TwoPhaseIterator check = null;
        if (filter != null) {
            Scorer matches = filter.scorer(segment);
            if (matches == null) {
                return;
            }
            check = matches.twoPhaseIterator();
            candidates = check == null ? matches.iterator() : check.approximation();
        }
        functions.add(new Bound(
                candidates, check, function.weight(), function.function().in(segment)));
    }

    /** Whether the query has no functions at all, as opposed to none that apply here. */
    boolean isEmpty() {
        return empty;
    }

    double resultOf(int doc) throws IOException {
        boolean any = false;
        double folded = 1;
        double weights = 0;
        for (Bound function : functions) {
            if (function.appliesTo(doc)) {
                double value = function.weight() * function.values().valueOf(doc);
                folded = any ? formula.fold(folded, value) : value;
                weights += function.weight();
                any = true;
                if (formula.scoreMode() == FunctionScoreMode.FUNCTION_SCORE_MODE_FIRST) {
                    break;
                }
            }
        }
        return formula.finish(folded, weights);
    }
}
