package dev.kindred.engine.analysis;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.kindred.engine.analysis.TokenFilters.Effect;
import dev.kindred.engine.analysis.TokenFilters.Stage;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.NormalizerDefinition;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.analysis.BoundedPattern;
import dev.kindred.schema.analysis.Stemmer;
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
import org.apache.lucene.analysis.en.EnglishPossessiveFilter;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.tokenattributes.TermToBytesRefAttribute;
import org.apache.lucene.analysis.tr.TurkishLowerCaseFilter;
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
            case SNOWBALL -> TextAnalyzer.of(snowball(definition.getSnowball()), true);
            case FINGERPRINT -> TextAnalyzer.of(fingerprint(definition.getFingerprint()), false);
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

    private static Analyzer snowball(AnalyzerDefinition.Snowball options) {
        Stemmer stemmer = Stemmer.ofSnowball(options);
        String defaultWords = switch (stemmer) {
            case PORTER2 -> "_english_";
            case DUTCH -> "_dutch_";
            case FRENCH -> "_french_";
            case GERMAN, GERMAN2 -> "_german_";
            default -> "_none_";
        };
        CharArraySet stopWords = Languages.stopWords(
                options.getStopwordsCount() == 0 ? List.of(defaultWords) : options.getStopwordsList(),
                CharArraySet.EMPTY_SET,
                false);
        List<Stage> stages = new ArrayList<>();
        if (stemmer == Stemmer.PORTER2 || stemmer == Stemmer.PORTER) {
            stages.add(new Stage(EnglishPossessiveFilter::new, Effect.REWRITES));
        }
        stages.add(new Stage(
                stemmer == Stemmer.TURKISH ? TurkishLowerCaseFilter::new : LowerCaseFilter::new, Effect.NORMALIZES));
        stages.add(new Stage(tokens -> new StopFilter(tokens, stopWords), Effect.REWRITES));
        stages.add(new Stage(Stemmers.of(stemmer), Effect.REWRITES));
        return new ChainAnalyzer(List.of(), StandardTokenizer::new, stages, true);
    }

    private static Analyzer fingerprint(AnalyzerDefinition.Fingerprint options) {
        CharArraySet stopWords = Languages.stopWords(options.getStopwordsList(), CharArraySet.EMPTY_SET, false);
        return new ChainAnalyzer(
                List.of(),
                StandardTokenizer::new,
                List.of(
                        new Stage(LowerCaseFilter::new, Effect.NORMALIZES),
                        new Stage(ASCIIFoldingFilter::new, Effect.NORMALIZES),
                        new Stage(tokens -> new StopFilter(tokens, stopWords), Effect.REWRITES),
                        new Stage(
                                TokenFilters.fingerprint(options.getSeparator(), options.getMaxOutputSize()),
                                Effect.REWRITES)),
                false);
    }

    private static Analyzer pattern(AnalyzerDefinition.Pattern options) {
        BoundedPattern separators = new BoundedPattern(
                options.hasPattern() ? options.getPattern() : Tokenizers.NON_WORD, options.getFlags());
        CharArraySet stopWords = Languages.stopWords(options.getStopwordsList(), CharArraySet.EMPTY_SET, false);
        List<Stage> stages = new ArrayList<>();
        if (!options.hasLowercase() || options.getLowercase()) {
            stages.add(new Stage(LowerCaseFilter::new, Effect.NORMALIZES));
        }
        stages.add(new Stage(tokens -> new StopFilter(tokens, stopWords), Effect.REWRITES));
        return new ChainAnalyzer(List.of(), () -> new RegexTokenizer(separators, -1), stages, false);
    }
}
