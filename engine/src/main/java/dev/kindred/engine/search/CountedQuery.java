package dev.kindred.engine.search;

import java.io.IOException;
import java.util.OptionalLong;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.TermStates;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;

/**
 * A query, with the number of its matches if index statistics give it. With nothing left to count, Lucene can start
 * skipping as soon as the page is full.
 */
record CountedQuery(Query query, OptionalLong count) {
    static CountedQuery unknown(Query query) {
        return new CountedQuery(query, OptionalLong.empty());
    }

    static CountedQuery of(Query query, IndexSearcher searcher) throws IOException {
        IndexReader reader = searcher.getIndexReader();
        if (query instanceof MatchAllDocsQuery) {
            return new CountedQuery(query, OptionalLong.of(reader.numDocs()));
        }
        if (query instanceof TermQuery term && term.getTermStates() == null && !reader.hasDeletions()) {
            // The new query carries the term's states, so the term is sought only once.
            TermStates states = TermStates.build(searcher, term.getTerm(), true);
            return new CountedQuery(new TermQuery(term.getTerm(), states), OptionalLong.of(states.docFreq()));
        }
        return unknown(query);
    }
}
