package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.JoinScorer;
import dev.kindred.engine.joins.plan.JoinWeight;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Scorer;

/** The weight of matches that were worked out beforehand. */
final class ReplayWeight extends JoinWeight {
    private final ScoredDocs docs;
    private final String description;
    private final float boost;

    ReplayWeight(Query query, ScoredDocs docs, String description, float boost) {
        super(query);
        this.docs = docs;
        this.description = description;
        this.boost = boost;
    }

    @Override
    protected long estimateMatches(LeafReaderContext leaf) {
        return count(leaf);
    }

    @Override
    public int count(LeafReaderContext leaf) {
        return docs.in(leaf).size();
    }

    @Override
    protected Scorer newScorer(LeafReaderContext leaf) {
        return new JoinScorer(docs.iterator(leaf), docs.in(leaf).maxScore(), boost);
    }

    @Override
    public Explanation explain(LeafReaderContext leaf, int doc) {
        ScoredDocs match = docs.between(leaf.docBase + doc, leaf.docBase + doc + 1);
        return match.size() == 0
                ? Explanation.noMatch("not " + description)
                : Explanation.match(match.score(0) * boost, description);
    }
}
