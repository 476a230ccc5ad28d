package dev.kindred.engine.fields;

import com.google.common.base.Suppliers;
import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.analysis.TextAnalyzer;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.AnalyzerWrapper;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.ngram.EdgeNGramTokenFilter;
import org.apache.lucene.analysis.shingle.FixedShingleFilter;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.jspecify.annotations.Nullable;

/** A {@code search_as_you_type} field, or one of the multi-fields that hold its shingles and their prefixes. */
final class SearchAsYouTypeField extends TextSearchField {
    private static final int MAX_PREFIX_CHARS = 20;

    /** The Lucene field of the prefixes. */
    private final String prefixes;

    private final Supplier<TextAnalyzer> ofDocuments;
    private final Supplier<Analyzer> ofQueries;
    private final Supplier<Analyzer> ofPhrases;

    private SearchAsYouTypeField(MappedField mapped, Analyzers analyzers, String rootPath, int words) {
        super(mapped, analyzers);
        this.prefixes = rootPath + "." + FieldTypes.PREFIX_FIELD;
        TextSearchField plain = new TextSearchField(mapped, analyzers);
        boolean ofPrefixes = prefixes.equals(mapped.path());
        this.ofDocuments = Suppliers.memoize(() -> {
            TextAnalyzer base = plain.textAnalyzer();
            return words == 1
                    ? base
                    : new TextAnalyzer(
                            shingles(base.lucene(), words, ofPrefixes),
                            shingles(base.indexing(), words, ofPrefixes),
                            base.positionGap(),
                            false);
        });
        this.ofQueries = Suppliers.memoize(() -> shingles(plain.searchAnalyzer(), words, false));
        this.ofPhrases = Suppliers.memoize(() -> shingles(plain.quoteAnalyzer(), words, false));
    }

    static SearchField of(MappedField mapped, IndexSchema schema, Analyzers analyzers) {
        int dot = mapped.path().lastIndexOf('.');
        MappedField owner = dot < 0 ? null : schema.field(mapped.path().substring(0, dot));
        List<String> implied = owner == null ? List.of() : FieldTypes.impliedFields(owner.definition());
        int position = implied.indexOf(mapped.path().substring(dot + 1));
        // The shingles come by size, from two words. The prefixes come last, and are those of the longest shingles.
        return position < 0
                ? new SearchAsYouTypeField(mapped, analyzers, mapped.path(), 1)
                : new SearchAsYouTypeField(
                        mapped, analyzers, mapped.path().substring(0, dot), Math.min(position + 2, implied.size()));
    }

    @Override
    TextAnalyzer textAnalyzer() {
        return ofDocuments.get();
    }

    @Override
    public Analyzer searchAnalyzer() {
        return ofQueries.get();
    }

    @Override
    public Analyzer quoteAnalyzer() {
        return ofPhrases.get();
    }

    @Override
    public @Nullable Query indexedPrefixQuery(String prefix) {
        return prefix.isEmpty() || prefix.length() > MAX_PREFIX_CHARS
                ? null
                : new ConstantScoreQuery(new TermQuery(new Term(prefixes, prefix)));
    }

    private static Analyzer shingles(Analyzer base, int words, boolean asPrefixes) {
        if (words == 1) {
            return base;
        }
        return new AnalyzerWrapper(Analyzer.PER_FIELD_REUSE_STRATEGY) {
            @Override
            protected Analyzer getWrappedAnalyzer(String field) {
                return base;
            }

            @Override
            protected TokenStreamComponents wrapComponents(String field, TokenStreamComponents components) {
                TokenStream tokens = components.getTokenStream();
                TokenStream shingles = new FixedShingleFilter(
                        asPrefixes ? new TrailingGap(tokens, words - 1) : tokens, words, " ", "");
                return new TokenStreamComponents(
                        components.getSource(),
                        asPrefixes ? new EdgeNGramTokenFilter(shingles, 1, MAX_PREFIX_CHARS, true) : shingles);
            }
        };
    }

    /** Adds empty positions after a text, so that its last words start shingles too. */
    private static final class TrailingGap extends TokenFilter {
        private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
        private final int positions;

        TrailingGap(TokenStream input, int positions) {
            super(input);
            this.positions = positions;
        }

        @Override
        public boolean incrementToken() throws IOException {
            return input.incrementToken();
        }

        @Override
        public void end() throws IOException {
            super.end();
            increment.setPositionIncrement(increment.getPositionIncrement() + positions);
        }
    }
}
