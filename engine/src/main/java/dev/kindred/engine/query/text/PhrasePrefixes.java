package dev.kindred.engine.query.text;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.MultiTerms;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.MultiPhraseQuery;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.SynonymQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;

/** Makes the last word of a phrase stand for the terms that start with it. */
final class PhrasePrefixes {
    private final IndexReader reader;
    private final int maxExpansions;

    PhrasePrefixes(IndexReader reader, int maxExpansions) {
        this.reader = reader;
        this.maxExpansions = maxExpansions;
    }

    /** Takes any query that Lucene builds from a quoted text. */
    Query expand(Query phrase) {
        return switch (phrase) {
            case TermQuery word -> expand(List.<Term[]>of(new Term[] {word.getTerm()}), new int[1], 0);
            case SynonymQuery words -> expand(List.<Term[]>of(words.getTerms().toArray(Term[]::new)), new int[1], 0);
            case PhraseQuery words ->
                expand(
                        Arrays.stream(words.getTerms())
                                .map(term -> new Term[] {term})
                                .toList(),
                        words.getPositions(),
                        words.getSlop());
            case MultiPhraseQuery words ->
                expand(Arrays.asList(words.getTermArrays()), words.getPositions(), words.getSlop());
            case BooleanQuery alternatives -> {
                BooleanQuery.Builder expanded = new BooleanQuery.Builder();
                alternatives.forEach(clause -> expanded.add(expand(clause.query()), clause.occur()));
                yield expanded.build();
            }
            default -> phrase;
        };
    }

    private Query expand(List<Term[]> words, int[] positions, int slop) {
        Set<Term> endings = new TreeSet<>();
        for (Term prefix : words.getLast()) {
            collect(prefix, endings);
        }
        if (endings.isEmpty()) {
            return new MatchNoDocsQuery("no term has the prefix");
        }
        MultiPhraseQuery.Builder phrase = new MultiPhraseQuery.Builder().setSlop(slop);
        int last = words.size() - 1;
        for (int i = 0; i < last; i++) {
            phrase.add(words.get(i), positions[i]);
        }
        return phrase.add(endings.toArray(Term[]::new), positions[last]).build();
    }

    private void collect(Term prefix, Set<Term> endings) {
        try {
            Terms terms = MultiTerms.getTerms(reader, prefix.field());
            TermsEnum candidates = terms == null ? TermsEnum.EMPTY : terms.iterator();
            BytesRef term = candidates.seekCeil(prefix.bytes()) == TermsEnum.SeekStatus.END ? null : candidates.term();
            while (term != null && endings.size() < maxExpansions && StringHelper.startsWith(term, prefix.bytes())) {
                endings.add(new Term(prefix.field(), term));
                term = candidates.next();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
