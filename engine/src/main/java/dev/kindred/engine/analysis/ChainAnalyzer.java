package dev.kindred.engine.analysis;

import dev.kindred.engine.analysis.TokenFilters.Effect;
import dev.kindred.engine.analysis.TokenFilters.Stage;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.schema.analysis.AnalysisParts;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.miscellaneous.LimitTokenCountFilter;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/** Character filters, then a tokenizer, then token filters. */
final class ChainAnalyzer extends Analyzer {
    private final List<UnaryOperator<Reader>> charFilters;
    private final Supplier<Tokenizer> tokenizer;
    private final List<Stage> stages;
    private final boolean tame;

    ChainAnalyzer(
            List<UnaryOperator<Reader>> charFilters, Supplier<Tokenizer> tokenizer, List<Stage> stages, boolean tame) {
        this.charFilters = charFilters;
        this.tokenizer = tokenizer;
        this.stages = List.copyOf(stages);
        this.tame = tame;
    }

    /** With no tokenizer named, the whole text is one token. */
    static ChainAnalyzer of(AnalysisParts parts, AnalyzerDefinition.Custom custom) {
        List<CharFilterDefinition> rewrites =
                custom.getCharFilterList().stream().map(parts::charFilter).toList();
        List<UnaryOperator<Reader>> charFilters =
                rewrites.stream().map(CharFilters::of).toList();
        TokenizerDefinition splitting =
                custom.getTokenizer().isEmpty() ? Tokenizers.WHOLE_TEXT : parts.tokenizer(custom.getTokenizer());
        Supplier<Tokenizer> tokenizer = Tokenizers.of(splitting);
        boolean tame =
                Tokenizers.makesWords(splitting) && rewrites.stream().allMatch(CharFilterDefinition::hasHtmlStrip);
        List<Stage> stages = new ArrayList<>();
        if (splitting.hasLowercase()) {
            stages.add(new Stage(LowerCaseFilter::new, Effect.NORMALIZES));
        }
        for (String name : custom.getFilterList()) {
            TokenFilterDefinition filter = parts.tokenFilter(name);
            List<Stage> before = stages.stream()
                    .filter(stage -> stage.effect() != Effect.EXPANDS)
                    .toList();
            stages.add(TokenFilters.of(filter, () -> new ChainAnalyzer(charFilters, tokenizer, before, false)));
            tame &= stages.getLast().effect() != Effect.EXPANDS
                    && !filter.hasPatternReplace()
                    && !filter.hasFingerprint()
                    && !filter.hasStemmerOverride();
        }
        return new ChainAnalyzer(charFilters, tokenizer, stages, tame);
    }

    boolean isTame() {
        return tame;
    }

    /** The same chain, with its tokens made acceptable to Lucene's writer. */
    Analyzer forIndexing() {
        List<Stage> all = new ArrayList<>(stages);
        all.add(new Stage(IndexableFilter::new, Effect.REWRITES));
        return new ChainAnalyzer(charFilters, tokenizer, all, tame);
    }

    @Override
    protected TokenStreamComponents createComponents(String field) {
        Tokenizer source = tokenizer.get();
        TokenStream tokens = source;
        for (Stage stage : stages) {
            tokens = stage.filter().apply(tokens);
            if (stage.effect() == Effect.EXPANDS) {
                tokens = new CountedFilter(tokens);
            }
        }
        return new TokenStreamComponents(source, tokens);
    }

    @Override
    protected TokenStream normalize(String field, TokenStream source) {
        TokenStream tokens = source;
        for (Stage stage : stages) {
            if (stage.effect() == Effect.NORMALIZES) {
                tokens = stage.filter().apply(tokens);
            }
        }
        // Lucene demands exactly one token here, and a filter that preserves the original makes two.
        return new LimitTokenCountFilter(tokens, 1, true);
    }

    @Override
    protected Reader initReader(String field, Reader source) {
        Reader reader = source;
        for (UnaryOperator<Reader> filter : charFilters) {
            reader = filter.apply(reader);
        }
        return reader;
    }

    @Override
    protected Reader initReaderForNormalization(String field, Reader source) {
        return initReader(field, source);
    }

    /** Filters that make several tokens of one multiply when they are stacked, so each is held to a count. */
    private static final class CountedFilter extends TokenFilter {
        private int count;

        CountedFilter(TokenStream input) {
            super(input);
        }

        @Override
        public boolean incrementToken() throws IOException {
            if (++count > Analyzers.MAX_TOKENS) {
                throw new KindredException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the analyzer makes more than " + Analyzers.MAX_TOKENS + " tokens of one text");
            }
            return input.incrementToken();
        }

        @Override
        public void reset() throws IOException {
            super.reset();
            count = 0;
        }
    }

    /**
     * Lucene's writer refuses offsets that go backwards and a first token with no position, and some combinations of
     * filters make both. Offsets are never indexed, since highlighting analyzes the source again.
     */
    private static final class IndexableFilter extends TokenFilter {
        private final OffsetAttribute offsets = addAttribute(OffsetAttribute.class);
        private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
        private boolean first;

        IndexableFilter(TokenStream input) {
            super(input);
        }

        @Override
        public boolean incrementToken() throws IOException {
            if (!input.incrementToken()) {
                return false;
            }
            offsets.setOffset(0, 0);
            if (first && increment.getPositionIncrement() == 0) {
                increment.setPositionIncrement(1);
            }
            first = false;
            return true;
        }

        @Override
        public void reset() throws IOException {
            super.reset();
            first = true;
        }
    }
}
