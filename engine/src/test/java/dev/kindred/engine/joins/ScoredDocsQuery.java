package dev.kindred.engine.joins;

import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;

/** Replays documents and scores that are already known. */
final class ScoredDocsQuery extends ReaderBoundQuery {
    private final ScoredDocs docs;

    ScoredDocsQuery(ScoredDocs docs) {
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
