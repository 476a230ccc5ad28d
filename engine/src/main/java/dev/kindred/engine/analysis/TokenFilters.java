package dev.kindred.engine.analysis;

import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.schema.analysis.BoundedPattern;
import dev.kindred.schema.analysis.RuleSyntax;
import dev.kindred.schema.analysis.Stemmer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.StopFilter;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.ar.ArabicNormalizationFilter;
import org.apache.lucene.analysis.bn.BengaliNormalizationFilter;
import org.apache.lucene.analysis.cjk.CJKBigramFilter;
import org.apache.lucene.analysis.cjk.CJKWidthFilter;
import org.apache.lucene.analysis.ckb.SoraniNormalizationFilter;
import org.apache.lucene.analysis.classic.ClassicFilter;
import org.apache.lucene.analysis.commongrams.CommonGramsFilter;
import org.apache.lucene.analysis.commongrams.CommonGramsQueryFilter;
import org.apache.lucene.analysis.compound.DictionaryCompoundWordTokenFilter;
import org.apache.lucene.analysis.core.DecimalDigitFilter;
import org.apache.lucene.analysis.core.FlattenGraphFilter;
import org.apache.lucene.analysis.core.TypeTokenFilter;
import org.apache.lucene.analysis.core.UpperCaseFilter;
import org.apache.lucene.analysis.de.GermanNormalizationFilter;
import org.apache.lucene.analysis.de.GermanStemFilter;
import org.apache.lucene.analysis.el.GreekLowerCaseFilter;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.fa.PersianNormalizationFilter;
import org.apache.lucene.analysis.fr.FrenchAnalyzer;
import org.apache.lucene.analysis.ga.IrishLowerCaseFilter;
import org.apache.lucene.analysis.hi.HindiNormalizationFilter;
import org.apache.lucene.analysis.in.IndicNormalizationFilter;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.miscellaneous.FingerprintFilter;
import org.apache.lucene.analysis.miscellaneous.KeepWordFilter;
import org.apache.lucene.analysis.miscellaneous.KeywordRepeatFilter;
import org.apache.lucene.analysis.miscellaneous.LengthFilter;
import org.apache.lucene.analysis.miscellaneous.LimitTokenCountFilter;
import org.apache.lucene.analysis.miscellaneous.RemoveDuplicatesTokenFilter;
import org.apache.lucene.analysis.miscellaneous.ScandinavianFoldingFilter;
import org.apache.lucene.analysis.miscellaneous.ScandinavianNormalizationFilter;
import org.apache.lucene.analysis.miscellaneous.SetKeywordMarkerFilter;
import org.apache.lucene.analysis.miscellaneous.StemmerOverrideFilter;
import org.apache.lucene.analysis.miscellaneous.TrimFilter;
import org.apache.lucene.analysis.miscellaneous.TruncateTokenFilter;
import org.apache.lucene.analysis.miscellaneous.WordDelimiterFilter;
import org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter;
import org.apache.lucene.analysis.miscellaneous.WordDelimiterIterator;
import org.apache.lucene.analysis.ngram.EdgeNGramTokenFilter;
import org.apache.lucene.analysis.ngram.NGramTokenFilter;
import org.apache.lucene.analysis.reverse.ReverseStringFilter;
import org.apache.lucene.analysis.shingle.ShingleFilter;
import org.apache.lucene.analysis.sr.SerbianNormalizationFilter;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tr.ApostropheFilter;
import org.apache.lucene.analysis.tr.TurkishLowerCaseFilter;
import org.apache.lucene.analysis.util.ElisionFilter;

/** Builds the token filters. */
final class TokenFilters {
    enum Effect {
        /** Rewrites characters, so it also applies to the terms of prefix and wildcard queries. */
        NORMALIZES,
        /** Changes or drops words. */
        REWRITES,
        /** May make several tokens of one. */
        EXPANDS
    }

    record Stage(UnaryOperator<TokenStream> filter, Effect effect) {}

    private TokenFilters() {}

    /**
     * Builds one stage of a chain.
     *
     * @param before gives the chain so far, through which the phrases of synonyms must pass to match its tokens
     */
    static Stage of(TokenFilterDefinition definition, Supplier<Analyzer> before) {
        return switch (definition.getKindCase()) {
            case LOWERCASE -> normalizing(LowerCaseFilter::new);
            case UPPERCASE -> normalizing(UpperCaseFilter::new);
            case ASCIIFOLDING ->
                normalizing(tokens -> new ASCIIFoldingFilter(
                        tokens, definition.getAsciifolding().getPreserveOriginal()));
            case TRIM -> normalizing(TrimFilter::new);
            case DECIMAL_DIGIT -> normalizing(DecimalDigitFilter::new);
            case CJK_WIDTH -> normalizing(CJKWidthFilter::new);
            case GERMAN_NORMALIZATION -> normalizing(GermanNormalizationFilter::new);
            case ARABIC_NORMALIZATION -> normalizing(ArabicNormalizationFilter::new);
            case SCANDINAVIAN_FOLDING -> normalizing(ScandinavianFoldingFilter::new);
            case ELISION -> normalizing(elision(definition.getElision()));
            case PATTERN_REPLACE -> normalizing(RegexReplacement.of(definition.getPatternReplace())::filter);
            case BENGALI_NORMALIZATION -> normalizing(BengaliNormalizationFilter::new);
            case HINDI_NORMALIZATION -> normalizing(HindiNormalizationFilter::new);
            case INDIC_NORMALIZATION -> normalizing(IndicNormalizationFilter::new);
            case PERSIAN_NORMALIZATION -> normalizing(PersianNormalizationFilter::new);
            case SCANDINAVIAN_NORMALIZATION -> normalizing(ScandinavianNormalizationFilter::new);
            case SERBIAN_NORMALIZATION -> normalizing(SerbianNormalizationFilter::new);
            case SORANI_NORMALIZATION -> normalizing(SoraniNormalizationFilter::new);
            case GREEK_LOWERCASE -> normalizing(GreekLowerCaseFilter::new);
            case IRISH_LOWERCASE -> normalizing(IrishLowerCaseFilter::new);
            case TURKISH_LOWERCASE -> normalizing(TurkishLowerCaseFilter::new);
            case STOP -> rewriting(stop(definition.getStop()));
            case STEMMER -> rewriting(Stemmers.of(Stemmer.of(definition.getStemmer())));
            case SNOWBALL -> rewriting(Stemmers.of(Stemmer.ofSnowball(definition.getSnowball())));
            case PORTER_STEM -> rewriting(Stemmers.of(Stemmer.PORTER));
            case KSTEM -> rewriting(Stemmers.of(Stemmer.LIGHT_ENGLISH));
            case ARABIC_STEM -> rewriting(Stemmers.of(Stemmer.ARABIC));
            case BRAZILIAN_STEM -> rewriting(Stemmers.of(Stemmer.BRAZILIAN));
            case CZECH_STEM -> rewriting(Stemmers.of(Stemmer.CZECH));
            case DUTCH_STEM -> rewriting(Stemmers.of(Stemmer.DUTCH));
            case FRENCH_STEM -> rewriting(Stemmers.of(Stemmer.FRENCH));
            case PERSIAN_STEM -> rewriting(Stemmers.of(Stemmer.PERSIAN));
            case RUSSIAN_STEM -> rewriting(Stemmers.of(Stemmer.RUSSIAN));
            case GERMAN_STEM -> rewriting(GermanStemFilter::new);
            case KEEP -> rewriting(keep(definition.getKeep()));
            case KEEP_TYPES -> rewriting(keepTypes(definition.getKeepTypes()));
            case FINGERPRINT ->
                rewriting(fingerprint(
                        definition.getFingerprint().getSeparator(),
                        definition.getFingerprint().getMaxOutputSize()));
            case KEYWORD_MARKER -> rewriting(keywordMarker(definition.getKeywordMarker()));
            case STEMMER_OVERRIDE -> rewriting(stemmerOverride(definition.getStemmerOverride()));
            case LENGTH -> rewriting(length(definition.getLength()));
            case TRUNCATE -> rewriting(truncate(definition.getTruncate()));
            case LIMIT ->
                rewriting(tokens -> new LimitTokenCountFilter(
                        tokens, Math.max(1, definition.getLimit().getMaxTokenCount())));
            case REVERSE -> rewriting(ReverseStringFilter::new);
            case UNIQUE ->
                rewriting(
                        definition.getUnique().getOnlyOnSamePosition()
                                ? RemoveDuplicatesTokenFilter::new
                                : UniqueFilter::new);
            case REMOVE_DUPLICATES -> rewriting(RemoveDuplicatesTokenFilter::new);
            case APOSTROPHE -> rewriting(ApostropheFilter::new);
            case CLASSIC -> rewriting(ClassicFilter::new);
            case FLATTEN_GRAPH -> expanding(FlattenGraphFilter::new);
            case KEYWORD_REPEAT -> expanding(KeywordRepeatFilter::new);
            case CJK_BIGRAM -> expanding(CJKBigramFilter::new);
            case SYNONYM -> expanding(Synonyms.filter(definition.getSynonym(), before.get(), false));
            case SYNONYM_GRAPH -> expanding(Synonyms.filter(definition.getSynonymGraph(), before.get(), true));
            case NGRAM -> expanding(grams(definition.getNgram(), false));
            case EDGE_NGRAM -> expanding(grams(definition.getEdgeNgram(), true));
            case SHINGLE -> expanding(tokens -> shingle(tokens, definition.getShingle()));
            case WORD_DELIMITER -> expanding(wordDelimiter(definition.getWordDelimiter(), false));
            case WORD_DELIMITER_GRAPH -> expanding(wordDelimiter(definition.getWordDelimiterGraph(), true));
            case PATTERN_CAPTURE -> expanding(capture(definition.getPatternCapture()));
            case COMMON_GRAMS -> expanding(commonGrams(definition.getCommonGrams()));
            case DICTIONARY_DECOMPOUNDER -> expanding(decompounder(definition.getDictionaryDecompounder()));
            case KIND_NOT_SET -> throw new IllegalArgumentException("unchecked token filter");
        };
    }

    private static Stage normalizing(UnaryOperator<TokenStream> filter) {
        return new Stage(filter, Effect.NORMALIZES);
    }

    private static Stage rewriting(UnaryOperator<TokenStream> filter) {
        return new Stage(filter, Effect.REWRITES);
    }

    private static Stage expanding(UnaryOperator<TokenStream> filter) {
        return new Stage(filter, Effect.EXPANDS);
    }

    /** An empty separator and a size of 0 stand for the defaults. */
    static UnaryOperator<TokenStream> fingerprint(String separator, int maxChars) {
        return tokens -> new FingerprintFilter(
                tokens, maxChars == 0 ? 255 : maxChars, separator.isEmpty() ? ' ' : separator.charAt(0));
    }

    private static UnaryOperator<TokenStream> keep(TokenFilterDefinition.Keep options) {
        CharArraySet words = new CharArraySet(options.getKeepWordsList(), options.getKeepWordsCase());
        return tokens -> new KeepWordFilter(tokens, words);
    }

    private static UnaryOperator<TokenStream> keepTypes(TokenFilterDefinition.KeepTypes options) {
        Set<String> types = Set.copyOf(options.getTypesList());
        return tokens -> new TypeTokenFilter(tokens, types, !options.getMode().equals("exclude"));
    }

    private static UnaryOperator<TokenStream> capture(TokenFilterDefinition.PatternCapture options) {
        List<BoundedPattern> patterns = options.getPatternsList().stream()
                .map(pattern -> new BoundedPattern(pattern, ""))
                .toList();
        return tokens -> new RegexCaptureFilter(
                tokens, patterns, !options.hasPreserveOriginal() || options.getPreserveOriginal());
    }

    private static UnaryOperator<TokenStream> commonGrams(TokenFilterDefinition.CommonGrams options) {
        CharArraySet words =
                Languages.stopWords(options.getCommonWordsList(), CharArraySet.EMPTY_SET, options.getIgnoreCase());
        return options.getQueryMode()
                ? tokens -> new CommonGramsQueryFilter(new CommonGramsFilter(tokens, words))
                : tokens -> new CommonGramsFilter(tokens, words);
    }

    @SuppressWarnings("deprecation") // The newer constructor also drops the words within a longest match.
    private static UnaryOperator<TokenStream> decompounder(TokenFilterDefinition.Decompounder options) {
        CharArraySet words = new CharArraySet(options.getWordListList(), false);
        return tokens -> new DictionaryCompoundWordTokenFilter(
                tokens,
                words,
                options.hasMinWordSize() ? options.getMinWordSize() : 5,
                options.hasMinSubwordSize() ? options.getMinSubwordSize() : 2,
                options.hasMaxSubwordSize() ? options.getMaxSubwordSize() : 15,
                options.getOnlyLongestMatch(),
                false);
    }

    private static UnaryOperator<TokenStream> elision(TokenFilterDefinition.Elision options) {
        CharArraySet articles = options.getArticlesCount() == 0
                ? FrenchAnalyzer.DEFAULT_ARTICLES
                : new CharArraySet(options.getArticlesList(), options.getArticlesCase());
        return tokens -> new ElisionFilter(tokens, articles);
    }

    private static UnaryOperator<TokenStream> stop(TokenFilterDefinition.Stop options) {
        CharArraySet words = Languages.stopWords(
                options.getStopwordsList(), EnglishAnalyzer.ENGLISH_STOP_WORDS_SET, options.getIgnoreCase());
        return tokens -> new StopFilter(tokens, words);
    }

    private static UnaryOperator<TokenStream> keywordMarker(TokenFilterDefinition.KeywordMarker options) {
        CharArraySet words = new CharArraySet(options.getKeywordsList(), options.getIgnoreCase());
        return tokens -> new SetKeywordMarkerFilter(tokens, words);
    }

    private static UnaryOperator<TokenStream> stemmerOverride(TokenFilterDefinition.StemmerOverride options) {
        StemmerOverrideFilter.Builder builder = new StemmerOverrideFilter.Builder();
        RuleSyntax.stems(options).forEach(builder::add);
        try {
            StemmerOverrideFilter.StemmerOverrideMap stems = builder.build();
            return tokens -> new StemmerOverrideFilter(tokens, stems);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static UnaryOperator<TokenStream> length(TokenFilterDefinition.Length options) {
        return tokens ->
                new LengthFilter(tokens, options.getMin(), options.hasMax() ? options.getMax() : Integer.MAX_VALUE);
    }

    private static UnaryOperator<TokenStream> truncate(TokenFilterDefinition.Truncate options) {
        return tokens ->
                TruncateTokenFilter.truncateAfterCodePoints(tokens, options.hasLength() ? options.getLength() : 10);
    }

    private static UnaryOperator<TokenStream> grams(TokenFilterDefinition.Grams options, boolean edgesOnly) {
        int min = options.hasMinGram() ? options.getMinGram() : 1;
        int max = options.hasMaxGram() ? options.getMaxGram() : 2;
        return edgesOnly
                ? tokens -> new EdgeNGramTokenFilter(tokens, min, max, options.getPreserveOriginal())
                : tokens -> new NGramTokenFilter(tokens, min, max, options.getPreserveOriginal());
    }

    private static TokenStream shingle(TokenStream tokens, TokenFilterDefinition.Shingle options) {
        ShingleFilter filter = new ShingleFilter(
                tokens,
                options.hasMinShingleSize() ? options.getMinShingleSize() : 2,
                options.hasMaxShingleSize() ? options.getMaxShingleSize() : 2);
        filter.setOutputUnigrams(!options.hasOutputUnigrams() || options.getOutputUnigrams());
        filter.setOutputUnigramsIfNoShingles(options.getOutputUnigramsIfNoShingles());
        filter.setTokenSeparator(options.hasTokenSeparator() ? options.getTokenSeparator() : " ");
        filter.setFillerToken(options.hasFillerToken() ? options.getFillerToken() : "_");
        return filter;
    }

    @SuppressWarnings("deprecation") // Mappings still name the filter that makes no graph, and its positions differ.
    private static UnaryOperator<TokenStream> wordDelimiter(TokenFilterDefinition.WordDelimiter given, boolean graph) {
        TokenFilterDefinition.WordDelimiter options = TokenFilterDefinition.WordDelimiter.newBuilder()
                .setGenerateWordParts(true)
                .setGenerateNumberParts(true)
                .setSplitOnCaseChange(true)
                .setSplitOnNumerics(true)
                .setStemEnglishPossessive(true)
                .mergeFrom(given)
                .build();
        // The two filters number their flags alike.
        int flags = (options.getGenerateWordParts() ? WordDelimiterGraphFilter.GENERATE_WORD_PARTS : 0)
                | (options.getGenerateNumberParts() ? WordDelimiterGraphFilter.GENERATE_NUMBER_PARTS : 0)
                | (options.getSplitOnCaseChange() ? WordDelimiterGraphFilter.SPLIT_ON_CASE_CHANGE : 0)
                | (options.getSplitOnNumerics() ? WordDelimiterGraphFilter.SPLIT_ON_NUMERICS : 0)
                | (options.getStemEnglishPossessive() ? WordDelimiterGraphFilter.STEM_ENGLISH_POSSESSIVE : 0)
                | (options.getCatenateWords() ? WordDelimiterGraphFilter.CATENATE_WORDS : 0)
                | (options.getCatenateNumbers() ? WordDelimiterGraphFilter.CATENATE_NUMBERS : 0)
                | (options.getCatenateAll() ? WordDelimiterGraphFilter.CATENATE_ALL : 0)
                | (options.getPreserveOriginal() ? WordDelimiterGraphFilter.PRESERVE_ORIGINAL : 0);
        CharArraySet kept = new CharArraySet(options.getProtectedWordsList(), false);
        byte[] types = typeTable(RuleSyntax.characterTypes(options));
        int graphFlags = flags | (options.getIgnoreKeywords() ? WordDelimiterGraphFilter.IGNORE_KEYWORDS : 0);
        return graph
                ? tokens -> new WordDelimiterGraphFilter(
                        tokens, !options.hasAdjustOffsets() || options.getAdjustOffsets(), types, graphFlags, kept)
                : tokens -> new WordDelimiterFilter(tokens, types, flags, kept);
    }

    private static byte[] typeTable(Map<Character, RuleSyntax.CharacterType> listed) {
        if (listed.isEmpty()) {
            return WordDelimiterIterator.DEFAULT_WORD_DELIM_TABLE;
        }
        byte[] types = new byte
                [Math.max(Collections.max(listed.keySet()) + 1, WordDelimiterIterator.DEFAULT_WORD_DELIM_TABLE.length)];
        for (int character = 0; character < types.length; character++) {
            types[character] = WordDelimiterIterator.getType(character);
        }
        // Lucene keeps most of the constants for these bits to itself.
        listed.forEach((character, type) -> types[character] = switch (type) {
            case LOWER -> 1;
            case UPPER -> 2;
            case ALPHA -> 3;
            case DIGIT -> 4;
            case ALPHANUM -> 7;
            case SUBWORD_DELIM -> 8;
        });
        return types;
    }

    /** Drops the terms that the text has had before, leaving no gap. */
    private static final class UniqueFilter extends TokenFilter {
        private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
        private Set<String> seen = new HashSet<>();

        UniqueFilter(TokenStream input) {
            super(input);
        }

        @Override
        public boolean incrementToken() throws IOException {
            while (input.incrementToken()) {
                if (seen.add(term.toString())) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public void close() throws IOException {
            super.close();
            seen = new HashSet<>();
        }
    }
}
