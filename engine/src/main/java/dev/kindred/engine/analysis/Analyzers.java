package dev.kindred.engine.analysis;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.NormalizerDefinition;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.analysis.BoundedPattern;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.StopFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.core.KeywordAnalyzer;
import org.apache.lucene.analysis.core.SimpleAnalyzer;
import org.apache.lucene.analysis.core.StopAnalyzer;
import org.apache.lucene.analysis.core.WhitespaceAnalyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.tokenattributes.TermToBytesRefAttribute;
import org.apache.lucene.util.BytesRef;

/**
 * The analyzers and normalizers of an index, each built when it is first used. Thread-safe. They hold nothing but
 * memory, so they are never closed, and shards with equal definitions share them.
 */
public final class Analyzers {
    /** The tokens that one document, or one stage of an analyzer on one value, may make. */
    public static final int MAX_TOKENS = 4_000_000;

    public static final int DEFAULT_POSITION_GAP = 100;

    private static final Cache<Analysis, Analyzers> IN_USE =
            CacheBuilder.newBuilder().weakValues().build();

    private final AnalysisParts parts;
    private final Map<String, TextAnalyzer> analyzers = new ConcurrentHashMap<>();
    private final Map<String, Analyzer> normalizers = new ConcurrentHashMap<>();

    private Analyzers(Analysis analysis) {
        this.parts = new AnalysisParts(analysis);
    }

    /** The analyzers of definitions that {@link AnalysisParts#checked} accepts. */
    public static Analyzers of(Analysis analysis) {
        return IN_USE.asMap().computeIfAbsent(analysis, Analyzers::new);
    }

    public boolean defines(String analyzer) {
        return parts.defines(analyzer);
    }

    /** Refuses an unknown name. */
    public TextAnalyzer analyzer(String name) {
        return analyzers.computeIfAbsent(name, key -> build(parts.analyzer(key)));
    }

    /** Refuses an unknown name. */
    public Analyzer normalizer(String name) {
        return normalizers.computeIfAbsent(name, key -> {
            NormalizerDefinition definition = parts.normalizer(key);
            return ChainAnalyzer.of(
                    parts,
                    AnalyzerDefinition.Custom.newBuilder()
                            .addAllCharFilter(definition.getCharFilterList())
                            .addAllFilter(definition.getFilterList())
                            .build());
        });
    }

    /** The one token that a normalizer makes of a value. */
    public static BytesRef normalize(Analyzer normalizer, String value) {
        try (TokenStream tokens = normalizer.tokenStream("", value)) {
            TermToBytesRefAttribute term = tokens.getAttribute(TermToBytesRefAttribute.class);
            tokens.reset();
            return tokens.incrementToken() ? BytesRef.deepCopyOf(term.getBytesRef()) : new BytesRef();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private TextAnalyzer build(AnalyzerDefinition definition) {
        return switch (definition.getKindCase()) {
            case CUSTOM -> {
                AnalyzerDefinition.Custom custom = definition.getCustom();
                ChainAnalyzer chain = ChainAnalyzer.of(parts, custom);
                int gap = custom.hasPositionIncrementGap() ? custom.getPositionIncrementGap() : DEFAULT_POSITION_GAP;
                yield new TextAnalyzer(chain, chain.forIndexing(), gap, chain.isTame());
            }
            case STANDARD -> standard(definition.getStandard());
            case SIMPLE -> TextAnalyzer.of(new SimpleAnalyzer(), true);
            case WHITESPACE -> TextAnalyzer.of(new WhitespaceAnalyzer(), true);
            case KEYWORD -> TextAnalyzer.of(new KeywordAnalyzer(), false);
            case STOP ->
                TextAnalyzer.of(
                        new StopAnalyzer(Languages.stopWords(
                                definition.getStop().getStopwordsList(),
                                EnglishAnalyzer.ENGLISH_STOP_WORDS_SET,
                                false)),
                        true);
            case PATTERN -> TextAnalyzer.of(pattern(definition.getPattern()), false);
            case LANGUAGE -> TextAnalyzer.of(Languages.analyzer(definition.getLanguage()), true);
            case KIND_NOT_SET -> throw new IllegalArgumentException("unchecked analyzer");
        };
    }

    private static TextAnalyzer standard(AnalyzerDefinition.Standard options) {
        if (options.equals(AnalyzerDefinition.Standard.getDefaultInstance())) {
            return TextAnalyzer.STANDARD;
        }
        StandardAnalyzer analyzer =
                new StandardAnalyzer(Languages.stopWords(options.getStopwordsList(), CharArraySet.EMPTY_SET, false));
        if (options.hasMaxTokenLength()) {
            analyzer.setMaxTokenLength(options.getMaxTokenLength());
        }
        return TextAnalyzer.of(analyzer, true);
    }

    private static Analyzer pattern(AnalyzerDefinition.Pattern options) {
        BoundedPattern separators = new BoundedPattern(
                options.hasPattern() ? options.getPattern() : Tokenizers.NON_WORD, options.getFlags());
        CharArraySet stopWords = Languages.stopWords(options.getStopwordsList(), CharArraySet.EMPTY_SET, false);
        List<TokenFilters.Stage> stages = new ArrayList<>();
        if (!options.hasLowercase() || options.getLowercase()) {
            stages.add(new TokenFilters.Stage(LowerCaseFilter::new, TokenFilters.Effect.NORMALIZES));
        }
        stages.add(new TokenFilters.Stage(tokens -> new StopFilter(tokens, stopWords), TokenFilters.Effect.REWRITES));
        return new ChainAnalyzer(List.of(), () -> new RegexTokenizer(separators, -1), stages, false);
    }
}
