package dev.kindred.schema.analysis;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.proto.v1.NormalizerDefinition;
import dev.kindred.proto.v1.PatternReplacement;
import dev.kindred.proto.v1.SimilarityDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition.KindCase;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.schema.values.Values;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Refuses any definition that Lucene would refuse, or whose cost has no bound. */
final class AnalysisCheck {
    private static final int MAX_BYTES = 2 << 20;
    private static final int MAX_ANALYZERS = 200;
    private static final int MAX_CHAIN = 32;
    private static final int MAX_TOKEN_CHARS = 8191;
    private static final int MAX_GRAM = 255;
    private static final int MAX_SHINGLE = 8;
    private static final int MAX_CAPTURE_PATTERNS = 32;
    private static final int MAX_SYNONYM_PAIRS = 500_000;
    private static final int MAX_POSITION_GAP = 1_000_000;
    private static final Set<KindCase> NORMALIZING = EnumSet.of(
            KindCase.LOWERCASE,
            KindCase.UPPERCASE,
            KindCase.ASCIIFOLDING,
            KindCase.TRIM,
            KindCase.ELISION,
            KindCase.DECIMAL_DIGIT,
            KindCase.CJK_WIDTH,
            KindCase.GERMAN_NORMALIZATION,
            KindCase.ARABIC_NORMALIZATION,
            KindCase.SCANDINAVIAN_FOLDING,
            KindCase.PATTERN_REPLACE,
            KindCase.BENGALI_NORMALIZATION,
            KindCase.HINDI_NORMALIZATION,
            KindCase.INDIC_NORMALIZATION,
            KindCase.PERSIAN_NORMALIZATION,
            KindCase.SCANDINAVIAN_NORMALIZATION,
            KindCase.SERBIAN_NORMALIZATION,
            KindCase.SORANI_NORMALIZATION,
            KindCase.GREEK_LOWERCASE,
            KindCase.IRISH_LOWERCASE,
            KindCase.TURKISH_LOWERCASE,
            KindCase.TRUNCATE);

    private final AnalysisParts parts;
    private long synonymPairs;

    AnalysisCheck(AnalysisParts parts) {
        this.parts = parts;
    }

    void run() {
        Analysis analysis = parts.analysis();
        within("the size of the analysis settings in bytes", analysis.getSerializedSize(), 0, MAX_BYTES);
        within(
                "the number of analyzers",
                analysis.getAnalyzersCount() + analysis.getNormalizersCount(),
                0,
                MAX_ANALYZERS);
        each("char_filter", analysis.getCharFiltersMap(), AnalysisCheck::charFilter);
        each("tokenizer", analysis.getTokenizersMap(), AnalysisCheck::tokenizer);
        each("filter", analysis.getTokenFiltersMap(), AnalysisCheck::tokenFilter);
        each("analyzer", analysis.getAnalyzersMap(), this::analyzer);
        each("normalizer", analysis.getNormalizersMap(), this::normalizer);
        each("similarity", analysis.getSimilaritiesMap(), AnalysisCheck::similarity);
    }

    private static void similarity(SimilarityDefinition definition) {
        if (!AnalysisParts.SIMILARITY_TYPES.contains(definition.getType())) {
            throw KindredException.unsupported("the similarity type " + Values.quote(definition.getType()));
        }
        require(
                definition.getType().equals("BM25") || !(definition.hasK1() || definition.hasB()),
                "only BM25 has [k1] and [b]");
        require(definition.getK1() >= 0 && definition.getK1() <= 1000, "[k1] must be from 0 to 1000");
        require(definition.getB() >= 0 && definition.getB() <= 1, "[b] must be from 0 to 1");
    }

    private void analyzer(AnalyzerDefinition definition) {
        AnalysisHints.check("analyzer", definition, definition.getHintsMap());
        switch (definition.getKindCase()) {
            case CUSTOM -> custom(definition.getCustom());
            case STANDARD ->
                tokenLength(
                        definition.getStandard().hasMaxTokenLength(),
                        definition.getStandard().getMaxTokenLength());
            case PATTERN ->
                groupsOf(
                        definition.getPattern().getPattern(),
                        definition.getPattern().getFlags());
            case LANGUAGE -> language(definition.getLanguage());
            case SNOWBALL -> Stemmer.ofSnowball(definition.getSnowball());
            case FINGERPRINT ->
                fingerprint(
                        definition.getFingerprint().getSeparator(),
                        definition.getFingerprint().getMaxOutputSize());
            case KIND_NOT_SET -> throw noType();
            case SIMPLE, WHITESPACE, KEYWORD, STOP -> {}
        }
    }

    private void custom(AnalyzerDefinition.Custom custom) {
        require(!custom.getTokenizer().isEmpty(), "it needs a [tokenizer]");
        tokenizer(parts.tokenizer(custom.getTokenizer()));
        within("[position_increment_gap]", custom.getPositionIncrementGap(), 0, MAX_POSITION_GAP);
        chain(custom.getCharFilterList(), custom.getFilterList());
    }

    private static void language(AnalyzerDefinition.Language options) {
        Language language = Language.named(options.getName())
                .orElseThrow(
                        () -> KindredException.unsupported("the analyzer type " + Values.quote(options.getName())));
        boolean excludes = language != Language.CJK && language != Language.GREEK && language != Language.THAI;
        require(excludes || options.getStemExclusionCount() == 0, "this language has no [stem_exclusion]");
    }

    private void normalizer(NormalizerDefinition definition) {
        chain(definition.getCharFilterList(), definition.getFilterList());
        for (String name : definition.getFilterList()) {
            require(
                    NORMALIZING.contains(parts.tokenFilter(name).getKindCase()),
                    "it may not use the filter [" + name + "]");
        }
    }

    private void chain(List<String> charFilters, List<String> filters) {
        within("the number of filters", charFilters.size() + filters.size(), 0, MAX_CHAIN);
        for (String name : charFilters) {
            CharFilterDefinition filter = parts.charFilter(name);
            if (!parts.analysis().containsCharFilters(name)) {
                charFilter(filter);
            }
        }
        for (String name : filters) {
            TokenFilterDefinition filter = parts.tokenFilter(name);
            if (!parts.analysis().containsTokenFilters(name)) {
                tokenFilter(filter);
            }
            // Counted once per analyzer: each builds its own synonym map, from phrases that its earlier filters
            // analyze.
            for (RuleSyntax.Synonym rule :
                    RuleSyntax.synonyms(filter.hasSynonym() ? filter.getSynonym() : filter.getSynonymGraph())) {
                synonymPairs += (long) rule.from().size() * rule.to().size();
            }
            within("the number of synonym pairs in all analyzers", synonymPairs, 0, MAX_SYNONYM_PAIRS);
        }
    }

    private static void charFilter(CharFilterDefinition definition) {
        AnalysisHints.check("char_filter", definition, definition.getHintsMap());
        switch (definition.getKindCase()) {
            case MAPPING -> {
                Map<String, String> replacements = RuleSyntax.replacements(definition.getMapping());
                require(!replacements.isEmpty(), "[mapping] needs [mappings]");
                replacements.values().forEach(to -> within("the length of a replacement", to.length(), 0, MAX_GRAM));
            }
            case PATTERN_REPLACE -> replacement(definition.getPatternReplace());
            case KIND_NOT_SET -> throw noType();
            case HTML_STRIP -> {}
        }
    }

    private static void tokenizer(TokenizerDefinition definition) {
        AnalysisHints.check("tokenizer", definition, definition.getHintsMap());
        switch (definition.getKindCase()) {
            case STANDARD -> words(definition.getStandard());
            case CLASSIC -> words(definition.getClassic());
            case UAX_URL_EMAIL -> words(definition.getUaxUrlEmail());
            case WHITESPACE -> words(definition.getWhitespace());
            case NGRAM -> grams(definition.getNgram());
            case EDGE_NGRAM -> grams(definition.getEdgeNgram());
            case PATTERN -> {
                TokenizerDefinition.Pattern options = definition.getPattern();
                within("[group]", options.getGroup(), -1, groupsOf(options.getPattern(), options.getFlags()));
            }
            case CHAR_GROUP -> {
                CharClass.separatorsOf(definition.getCharGroup());
                tokenLength(
                        definition.getCharGroup().hasMaxTokenLength(),
                        definition.getCharGroup().getMaxTokenLength());
            }
            case PATH_HIERARCHY -> {
                TokenizerDefinition.PathHierarchy options = definition.getPathHierarchy();
                require(
                        !options.hasDelimiter() || options.getDelimiter().length() == 1,
                        "[delimiter] must be one character");
                require(
                        !options.hasReplacement() || options.getReplacement().length() == 1,
                        "[replacement] must be one character");
                within("[skip]", options.getSkip(), 0, MAX_TOKEN_CHARS);
            }
            case KIND_NOT_SET -> throw noType();
            case LETTER, LOWERCASE, KEYWORD -> {}
        }
    }

    private static void tokenFilter(TokenFilterDefinition definition) {
        AnalysisHints.check("filter", definition, definition.getHintsMap());
        switch (definition.getKindCase()) {
            case STEMMER -> Stemmer.of(definition.getStemmer());
            case SNOWBALL -> Stemmer.of(definition.getSnowball());
            case STEMMER_OVERRIDE -> RuleSyntax.stems(definition.getStemmerOverride());
            case SYNONYM -> RuleSyntax.synonyms(definition.getSynonym());
            case SYNONYM_GRAPH -> RuleSyntax.synonyms(definition.getSynonymGraph());
            case NGRAM -> grams(definition.getNgram());
            case EDGE_NGRAM -> grams(definition.getEdgeNgram());
            case SHINGLE -> shingle(definition.getShingle());
            case WORD_DELIMITER -> RuleSyntax.characterTypes(definition.getWordDelimiter());
            case WORD_DELIMITER_GRAPH -> RuleSyntax.characterTypes(definition.getWordDelimiterGraph());
            case PATTERN_CAPTURE -> {
                within(
                        "the number of [patterns]",
                        definition.getPatternCapture().getPatternsCount(),
                        1,
                        MAX_CAPTURE_PATTERNS);
                definition.getPatternCapture().getPatternsList().forEach(pattern -> groupsOf(pattern, ""));
            }
            case COMMON_GRAMS ->
                require(definition.getCommonGrams().getCommonWordsCount() > 0, "it needs [common_words]");
            case KEEP -> require(definition.getKeep().getKeepWordsCount() > 0, "it needs [keep_words]");
            case KEEP_TYPES -> {
                require(definition.getKeepTypes().getTypesCount() > 0, "it needs [types]");
                require(
                        Set.of("", "include", "exclude")
                                .contains(definition.getKeepTypes().getMode()),
                        "[mode] must be [include] or [exclude]");
            }
            case FINGERPRINT ->
                fingerprint(
                        definition.getFingerprint().getSeparator(),
                        definition.getFingerprint().getMaxOutputSize());
            case DICTIONARY_DECOMPOUNDER -> decompounder(definition.getDictionaryDecompounder());
            case LENGTH -> {
                TokenFilterDefinition.Length options = definition.getLength();
                within("[min]", options.getMin(), 0, options.hasMax() ? options.getMax() : Integer.MAX_VALUE);
            }
            case TRUNCATE ->
                require(
                        !definition.getTruncate().hasLength()
                                || definition.getTruncate().getLength() > 0,
                        "[length] must be positive");
            case LIMIT ->
                require(
                        !definition.getLimit().hasMaxTokenCount()
                                || definition.getLimit().getMaxTokenCount() > 0,
                        "[max_token_count] must be positive");
            case PATTERN_REPLACE -> replacement(definition.getPatternReplace());
            case KIND_NOT_SET -> throw noType();
            default -> {}
        }
    }

    private static void fingerprint(String separator, int maxChars) {
        require(separator.length() <= 1, "[separator] must be one character");
        within("[max_output_size]", maxChars, 0, MAX_TOKEN_CHARS);
    }

    private static void decompounder(TokenFilterDefinition.Decompounder options) {
        require(options.getWordListCount() > 0, "it needs a [word_list]");
        within("[min_word_size]", options.getMinWordSize(), 0, MAX_GRAM);
        within("[min_subword_size]", options.hasMinSubwordSize() ? options.getMinSubwordSize() : 2, 1, MAX_GRAM);
        within("[max_subword_size]", options.getMaxSubwordSize(), 0, MAX_GRAM);
    }

    private static void shingle(TokenFilterDefinition.Shingle options) {
        int max = options.hasMaxShingleSize() ? options.getMaxShingleSize() : 2;
        within("[max_shingle_size]", max, 2, MAX_SHINGLE);
        within("[min_shingle_size]", options.hasMinShingleSize() ? options.getMinShingleSize() : 2, 2, max);
        within(
                "the length of [token_separator] and [filler_token]",
                options.getTokenSeparator().length() + options.getFillerToken().length(),
                0,
                MAX_GRAM);
    }

    private static void grams(TokenizerDefinition.Grams options) {
        gramSizes(options.hasMinGram() ? options.getMinGram() : 1, options.hasMaxGram() ? options.getMaxGram() : 2);
        CharClass.keptBy(options);
    }

    private static void grams(TokenFilterDefinition.Grams options) {
        gramSizes(options.hasMinGram() ? options.getMinGram() : 1, options.hasMaxGram() ? options.getMaxGram() : 2);
    }

    private static void gramSizes(int min, int max) {
        within("[max_gram]", max, 1, MAX_GRAM);
        within("[min_gram]", min, 1, max);
    }

    private static void words(TokenizerDefinition.Words options) {
        tokenLength(options.hasMaxTokenLength(), options.getMaxTokenLength());
    }

    private static void tokenLength(boolean given, int chars) {
        if (given) {
            within("[max_token_length]", chars, 1, MAX_TOKEN_CHARS);
        }
    }

    private static void replacement(PatternReplacement options) {
        require(!options.getPattern().isEmpty(), "[pattern_replace] needs a [pattern]");
        within("the length of [replacement]", options.getReplacement().length(), 0, MAX_GRAM);
        new BoundedPattern(options.getPattern(), options.getFlags()).checkReplacement(options.getReplacement());
    }

    private static int groupsOf(String pattern, String flags) {
        return new BoundedPattern(pattern, flags).groupCount();
    }

    private static <T> void each(String what, Map<String, T> definitions, Consumer<T> check) {
        definitions.forEach((name, definition) -> {
            try {
                require(!name.isEmpty(), "it needs a name");
                check.accept(definition);
            } catch (KindredException e) {
                throw new KindredException(e.code(), "invalid " + what + " " + Values.quote(name) + ": " + e.reason());
            }
        });
    }

    private static void within(String what, long value, long min, long max) {
        require(value >= min && value <= max, what + " must be from " + min + " to " + max + ", but is " + value);
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw KindredException.illegalArgument(problem);
        }
    }

    private static KindredException noType() {
        return KindredException.illegalArgument("it needs a [type]");
    }
}
