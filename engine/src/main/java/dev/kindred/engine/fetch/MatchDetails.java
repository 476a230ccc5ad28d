package dev.kindred.engine.fetch;

import dev.kindred.engine.joins.Joins;
import dev.kindred.proto.v1.ScoreExplanation;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.BitSet;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.IOFunction;

/** Tests a batch of hits against queries. A join in them is run once for the batch, and only on its families. */
public final class MatchDetails {
    /** With the levels of inner hits above it, an explanation must stay within the 100 that protobuf can parse. */
    private static final int MAX_EXPLANATION_DEPTH = 48;

    private final ShardScope scope;
    private final int[] docs;

    /** @param docs by reader-wide number, in ascending order; one may be repeated */
    public MatchDetails(ShardScope scope, int... docs) {
        this.scope = scope;
        this.docs = docs;
    }

    /** The positions, among the documents, of those that match. */
    BitSet matching(Query query) throws IOException {
        BitSet matching = new BitSet(docs.length);
        forEachMatch(query, ScoreMode.COMPLETE_NO_SCORES, (position, scorer) -> matching.set(position));
        return matching;
    }

    /** Told of a document that matches, with a scorer that stands on it. */
    @FunctionalInterface
    interface MatchVisitor {
        void accept(int position, Scorer scorer) throws IOException;
    }

    void forEachMatch(Query query, ScoreMode scoreMode, MatchVisitor visitor) throws IOException {
        Weight weight = weightOf(query, scoreMode);
        for (int start = 0, end = 0; start < docs.length; start = end) {
            scope.account().checkCancelled();
            LeafReaderContext leaf = scope.leafOf(docs[start]);
            while (end < docs.length && docs[end] < leaf.docBase + leaf.reader().maxDoc()) {
                end++;
            }
            ScorerSupplier supplier = weight.scorerSupplier(leaf);
            if (supplier != null) {
                visitSegment(supplier.get(end - start), leaf.docBase, start, end, visitor);
            }
        }
    }

    /** Returns what explains each of the documents. */
    public IOFunction<Integer, Explanation> explainer(Query query) throws IOException {
        Weight weight = weightOf(query, ScoreMode.COMPLETE);
        return doc -> {
            LeafReaderContext leaf = scope.leafOf(doc);
            return weight.explain(leaf, doc - leaf.docBase);
        };
    }

    public static ScoreExplanation toMessage(Explanation explanation) {
        return toMessage(explanation, 1);
    }

    private static ScoreExplanation toMessage(Explanation explanation, int depth) {
        Number value = explanation.getValue();
        ScoreExplanation.Builder message = ScoreExplanation.newBuilder()
                .setValue(
                        value instanceof Long || value instanceof Integer
                                ? Values.of(value.longValue())
                                : Values.of(value.floatValue()))
                .setDescription(explanation.getDescription());
        for (Explanation detail : explanation.getDetails()) {
            if (depth == MAX_EXPLANATION_DEPTH) {
                return message.setDescription(explanation.getDescription() + " (details too deep to show)")
                        .build();
            }
            message.addDetails(toMessage(detail, depth + 1));
        }
        return message.build();
    }

    private void visitSegment(Scorer scorer, int docBase, int start, int end, MatchVisitor visitor) throws IOException {
        TwoPhaseIterator twoPhase = scorer.twoPhaseIterator();
        DocIdSetIterator candidates = twoPhase == null ? scorer.iterator() : twoPhase.approximation();
        boolean matches = false;
        for (int position = start; position < end; position++) {
            int doc = docs[position] - docBase;
            if (position == start || docs[position] != docs[position - 1]) {
                int found = candidates.docID() < doc ? candidates.advance(doc) : candidates.docID();
                matches = found == doc && (twoPhase == null || twoPhase.matches());
            }
            if (matches) {
                visitor.accept(position, scorer);
            }
        }
    }

    private Weight weightOf(Query query, ScoreMode scoreMode) throws IOException {
        Query narrowed = new Joins(scope.links(), scope.account()).narrowTo(query, docs);
        return scope.searcher().createWeight(scope.searcher().rewrite(narrowed), scoreMode, 1);
    }
}
