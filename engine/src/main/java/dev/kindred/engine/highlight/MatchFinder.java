package dev.kindred.engine.highlight;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.BreakIterator;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.index.Term;
import org.apache.lucene.queries.spans.SpanQuery;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.lucene.search.uhighlight.FieldHighlighter;
import org.apache.lucene.search.uhighlight.FieldOffsetStrategy;
import org.apache.lucene.search.uhighlight.Passage;
import org.apache.lucene.search.uhighlight.PassageFormatter;
import org.apache.lucene.search.uhighlight.PassageScorer;
import org.apache.lucene.search.uhighlight.UnifiedHighlighter;
import org.apache.lucene.search.uhighlight.WholeBreakIterator;
import org.apache.lucene.util.automaton.ByteRunAutomaton;

/** Finds where a query's terms and phrases stand in a text, by analyzing the text again. */
final class MatchFinder extends UnifiedHighlighter {
    private final String field;
    private final FieldHighlighter finder;

    /** Hands over Lucene's one passage as it is. */
    private static final class Unformatted extends PassageFormatter {
        @Override
        public Object format(Passage[] passages, String content) {
            return passages[0];
        }
    }

    /** @param termsOf which fields' terms to look for */
    MatchFinder(String field, Analyzer analyzer, Query query, Predicate<String> termsOf) {
        super(builderWithoutSearcher(analyzer)
                .withFieldMatcher(termsOf)
                .withBreakIterator(WholeBreakIterator::new)
                .withFormatter(new Unformatted())
                .withMaxNoHighlightPassages(0)
                // Marks each word of a phrase, instead of the phrase as a whole.
                .withWeightMatches(false));
        this.field = field;
        Query leaves = leavesOf(query, termsOf);
        this.finder = getFieldHighlighter(field, leaves, extractTerms(leaves), 1);
    }

    /** One passage that holds every match in the text, if there is any. */
    Optional<Passage> find(String text) {
        try {
            return Optional.ofNullable((Passage) finder.highlightFieldForDoc(null, -1, text));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot highlight [" + field + "]", e);
        }
    }

    @Override
    protected FieldHighlighter newFieldHighlighter(
            String name,
            FieldOffsetStrategy offsets,
            BreakIterator splitAtValues,
            PassageScorer scorer,
            int maxPassages,
            int maxUnmatchedPassages,
            PassageFormatter formatter,
            Comparator<Passage> order) {
        return new FieldHighlighter(
                name, offsets, new WholeBreakIterator(), scorer, maxPassages, maxUnmatchedPassages, formatter, order);
    }

    /** The term, phrase and pattern queries inside a query, since Lucene cannot see into Kindred's own compounds. */
    private static Query leavesOf(Query query, Predicate<String> fields) {
        Set<Query> leaves = new LinkedHashSet<>();
        query.visit(new QueryVisitor() {
            @Override
            public boolean acceptField(String name) {
                return fields.test(name);
            }

            @Override
            public void consumeTerms(Query leaf, Term... terms) {
                leaves.add(leaf);
            }

            @Override
            public void consumeTermsMatching(Query leaf, String name, Supplier<ByteRunAutomaton> automaton) {
                leaves.add(leaf);
            }

            @Override
            public void visitLeaf(Query leaf) {
                if (leaf instanceof ToParentBlockJoinQuery nested) {
                    nested.getChildQuery().visit(this);
                }
            }

            @Override
            public QueryVisitor getSubVisitor(Occur occur, Query parent) {
                if (parent instanceof SpanQuery phrase) {
                    leaves.add(phrase);
                    return EMPTY_VISITOR;
                }
                return occur == Occur.MUST_NOT ? EMPTY_VISITOR : this;
            }
        });
        return new DisjunctionMaxQuery(leaves, 0);
    }
}
