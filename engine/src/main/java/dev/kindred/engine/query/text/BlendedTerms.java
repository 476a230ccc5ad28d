package dev.kindred.engine.query.text;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TermState;
import org.apache.lucene.index.TermStates;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.util.IOSupplier;

/**
 * Scores one word in several fields as if they were one field, for {@code cross_fields}. Every field is given about the
 * highest document frequency among them, so that a word cannot win by being rare in the wrong field; the field where it
 * really is most frequent keeps a slight lead.
 */
final class BlendedTerms {
    private final IndexSearcher searcher;
    private final List<Entry> entries = new ArrayList<>();

    private record Entry(Term term, float boost, TermStates states) {}

    BlendedTerms(IndexSearcher searcher) {
        this.searcher = searcher;
    }

    void add(Term term, float boost) {
        try {
            entries.add(new Entry(term, boost, TermStates.build(searcher, term, true)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One query for each term that was added. */
    List<Query> queries() {
        try {
            return blend();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private List<Query> blend() throws IOException {
        IndexReader reader = searcher.getIndexReader();
        entries.sort(Comparator.comparingInt(entry -> -entry.states().docFreq()));
        long ceiling = reader.maxDoc();
        for (Entry entry : entries) {
            if (entry.states().docFreq() > 0) {
                ceiling = Math.min(
                        ceiling, reader.getSumTotalTermFreq(entry.term().field()));
            }
        }
        List<Query> queries = new ArrayList<>();
        int previous = entries.isEmpty() ? 0 : entries.getFirst().states().docFreq();
        int blended = previous;
        for (Entry entry : entries) {
            int own = entry.states().docFreq();
            blended += own < previous ? 1 : 0;
            previous = own;
            int frequency = (int) Math.min(
                    blended, Math.min(ceiling, reader.getDocCount(entry.term().field())));
            Query query =
                    new TermQuery(entry.term(), own == 0 ? entry.states() : withFrequency(entry.states(), frequency));
            queries.add(entry.boost() == 1 ? query : new BoostQuery(query, entry.boost()));
        }
        return queries;
    }

    private TermStates withFrequency(TermStates states, int docFrequency) throws IOException {
        TermStates adjusted = new TermStates(searcher.getTopReaderContext());
        for (LeafReaderContext segment : searcher.getLeafContexts()) {
            IOSupplier<TermState> found = states.get(segment);
            TermState state = found == null ? null : found.get();
            if (state != null) {
                adjusted.register(state, segment.ord);
            }
        }
        adjusted.accumulateStatistics(docFrequency, Math.max(docFrequency, states.totalTermFreq()));
        return adjusted;
    }
}
