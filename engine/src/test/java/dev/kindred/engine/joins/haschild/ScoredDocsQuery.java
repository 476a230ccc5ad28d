package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.ReaderBoundQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;

/** Replays documents and scores that are already known. */
public final class ScoredDocsQuery extends ReaderBoundQuery {
    private final ScoredDocs docs;

    public ScoredDocsQuery(ScoredDocs docs) {
        this.docs = docs;
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
        return new ReplayWeight(this, docs, "a match of the join", boost);
    }

    @Override
    public String toString(String field) {
        return "documents(" + docs.size() + ")";
    }
}
