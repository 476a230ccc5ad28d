package dev.kindred.engine.joins.matches;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TermStates;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.CollectionStatistics;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TermQuery;
import org.jspecify.annotations.Nullable;

/** A query that is just one term, whose postings a join reads itself. It matches and scores as {@link TermQuery} does. */
final class LoneTerm {

    private final Term term;
    private final ScoreMode scoreMode;

    /** For each segment, a terms enum positioned on the term; null if the segment lacks it. */
    private final @Nullable TermsEnum[] found;

    private final TermStates states;

    /** Null if no score is wanted, or nothing matches. */
    private final @Nullable TermSimilarity similarity;

    private LoneTerm(IndexSearcher searcher, Term term, ScoreMode scoreMode) throws IOException {

        this.term = term;
        this.scoreMode = scoreMode;
        this.found = new TermsEnum[searcher.getLeafContexts().size()];
        this.states = new TermStates(searcher.getTopReaderContext());
        for (LeafReaderContext leaf : searcher.getLeafContexts()) {
            TermsEnum terms = Terms.getTerms(leaf.reader(), term.field()).iterator();
            if (terms.seekExact(term.bytes())) {
                found[leaf.ord] = terms;
                states.register(terms.termState(), leaf.ord, terms.docFreq(), terms.totalTermFreq());
            }
        }
        this.similarity = scoreMode.needsScores() ? similarity(searcher) : null;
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

    /** The documents of a segment that have the term, deleted ones included. */
    int count(LeafReaderContext leaf) throws IOException {
        TermsEnum terms = found[leaf.ord];
        return terms == null ? 0 : terms.docFreq();
    }

    /** Null if the segment lacks the term. */
    @Nullable
    TermPostings postings(LeafReaderContext leaf) throws IOException {
        TermsEnum terms = found[leaf.ord];
        if (terms == null) {
            return null;
        }
        return similarity == null
                ? TermPostings.unscored(terms)
                : TermPostings.scored(
                        terms, scoreMode, similarity, leaf.reader().getNormValues(term.field()));
    }

    private @Nullable TermSimilarity similarity(IndexSearcher searcher) throws IOException {
        // Asked even if the term is absent: this call tells a searcher that gathers DFS statistics of the field.
        CollectionStatistics field = searcher.collectionStatistics(term.field());
        if (states.docFreq() == 0) {
            return null;
        }
        return new TermSimilarity(searcher.getSimilarity()
                .scorer(
                        1,
                        requireNonNull(field),
                        searcher.termStatistics(term, states.docFreq(), states.totalTermFreq())));
    }
}
