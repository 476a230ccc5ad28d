package dev.kindred.engine.joins;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TermState;
import org.apache.lucene.index.TermStates;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/** A query that is just one term, whose postings a join reads itself. It matches and scores as {@link TermQuery} does. */
final class LoneTerm {
    private final IndexSearcher searcher;
    private final Term term;
    private final TermStates states;
    private final ScoreMode scoreMode;
    private @Nullable TermSimilarity similarity;

    private LoneTerm(IndexSearcher searcher, Term term, ScoreMode scoreMode) throws IOException {
        this.searcher = searcher;
        this.term = term;
        this.states = TermStates.build(searcher, term, true);
        this.scoreMode = scoreMode;
    }

    /** Null if a rewritten query is anything else, or brings statistics of its own. */
    static @Nullable LoneTerm of(IndexSearcher searcher, Query query, ScoreMode scoreMode) throws IOException {
        return switch (query) {
            case TermQuery plain
            when plain.getTermStates() == null -> new LoneTerm(searcher, plain.getTerm(), scoreMode);
            case BoostQuery boosted when !scoreMode.needsScores() -> of(searcher, boosted.getQuery(), scoreMode);
            case ConstantScoreQuery constant
            when !scoreMode.needsScores() -> of(searcher, constant.getQuery(), scoreMode);
            default -> null;
        };
    }

    /** The same as a query, which does not look the term up again. */
    Query asQuery() {
        return new TermQuery(term, states);
    }

    /** Null if the segment lacks the term. */
    @Nullable
    TermPostings postings(LeafReaderContext leaf) throws IOException {
        IOSupplier<TermState> state = states.get(leaf);
        if (state == null) {
            return null;
        }
        TermsEnum terms = leaf.reader().terms(term.field()).iterator();
        terms.seekExact(term.bytes(), state.get());
        return scoreMode.needsScores()
                ? TermPostings.scored(
                        terms, scoreMode, similarity(), leaf.reader().getNormValues(term.field()))
                : TermPostings.unscored(terms);
    }

    private TermSimilarity similarity() throws IOException {
        if (similarity == null) {
            similarity = new TermSimilarity(searcher.getSimilarity()
                    .scorer(
                            1,
                            requireNonNull(searcher.collectionStatistics(term.field())),
                            searcher.termStatistics(term, states.docFreq(), states.totalTermFreq())));
        }
        return similarity;
    }
}
