package dev.kindred.engine.analysis;

import dev.kindred.proto.v1.NoOptions;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.schema.analysis.BoundedPattern;
import dev.kindred.schema.analysis.CharClass;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.classic.ClassicTokenizer;
import org.apache.lucene.analysis.core.KeywordTokenizer;
import org.apache.lucene.analysis.core.LetterTokenizer;
import org.apache.lucene.analysis.email.UAX29URLEmailTokenizer;
import org.apache.lucene.analysis.ngram.EdgeNGramTokenizer;
import org.apache.lucene.analysis.ngram.NGramTokenizer;
import org.apache.lucene.analysis.path.PathHierarchyTokenizer;
import org.apache.lucene.analysis.path.ReversePathHierarchyTokenizer;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.util.CharTokenizer;

/** Builds the tokenizers. */
final class Tokenizers {
    static final String NON_WORD = "\\W+";
    static final TokenizerDefinition WHOLE_TEXT = TokenizerDefinition.newBuilder()
            .setKeyword(NoOptions.getDefaultInstance())
            .build();

    private static final int WORD_CHARS = StandardAnalyzer.DEFAULT_MAX_TOKEN_LENGTH;

    private Tokenizers() {}

    static Supplier<Tokenizer> of(TokenizerDefinition definition) {
        int maxChars = maxTokenChars(definition);
        return switch (definition.getKindCase()) {
            case STANDARD -> limited(StandardTokenizer::new, StandardTokenizer::setMaxTokenLength, maxChars);
            case CLASSIC -> limited(ClassicTokenizer::new, ClassicTokenizer::setMaxTokenLength, maxChars);
            case UAX_URL_EMAIL ->
                limited(UAX29URLEmailTokenizer::new, UAX29URLEmailTokenizer::setMaxTokenLength, maxChars);
            case WHITESPACE -> splitOn(CharClass.WHITESPACE, maxChars);
            case CHAR_GROUP -> splitOn(CharClass.separatorsOf(definition.getCharGroup()), maxChars);
            case LETTER, LOWERCASE -> LetterTokenizer::new;
            case KEYWORD -> KeywordTokenizer::new;
            case NGRAM -> grams(definition.getNgram(), false);
            case EDGE_NGRAM -> grams(definition.getEdgeNgram(), true);
            case PATTERN -> pattern(definition.getPattern());
            case PATH_HIERARCHY -> pathHierarchy(definition.getPathHierarchy());
            case KIND_NOT_SET -> throw new IllegalArgumentException("unchecked tokenizer");
        };
    }

    /** Whether its tokens are short and do not overlap. */
    static boolean makesWords(TokenizerDefinition definition) {
        return switch (definition.getKindCase()) {
            case STANDARD, CLASSIC, UAX_URL_EMAIL, WHITESPACE, CHAR_GROUP, LETTER, LOWERCASE ->
                maxTokenChars(definition) <= WORD_CHARS;
            default -> false;
        };
    }

    private static int maxTokenChars(TokenizerDefinition definition) {
        int chars = switch (definition.getKindCase()) {
            case STANDARD -> definition.getStandard().getMaxTokenLength();
            case CLASSIC -> definition.getClassic().getMaxTokenLength();
            case UAX_URL_EMAIL -> definition.getUaxUrlEmail().getMaxTokenLength();
            case WHITESPACE -> definition.getWhitespace().getMaxTokenLength();
            default -> definition.getCharGroup().getMaxTokenLength();
        };
        return chars == 0 ? WORD_CHARS : chars;
    }

    private static <T extends Tokenizer> Supplier<Tokenizer> limited(
            Supplier<T> factory, ObjIntConsumer<T> limit, int maxChars) {
        return () -> {
            T tokenizer = factory.get();
            limit.accept(tokenizer, maxChars);
            return tokenizer;
        };
    }

    private static Supplier<Tokenizer> splitOn(IntPredicate separators, int maxChars) {
        return () -> new CharTokenizer(TokenStream.DEFAULT_TOKEN_ATTRIBUTE_FACTORY, maxChars) {
            @Override
            protected boolean isTokenChar(int codePoint) {
                return !separators.test(codePoint);
            }
        };
    }

    private static Supplier<Tokenizer> grams(TokenizerDefinition.Grams options, boolean edgesOnly) {
        int min = options.hasMinGram() ? options.getMinGram() : 1;
        int max = options.hasMaxGram() ? options.getMaxGram() : 2;
        IntPredicate kept = CharClass.keptBy(options);
        if (edgesOnly) {
            return () -> new EdgeNGramTokenizer(min, max) {
                @Override
                protected boolean isTokenChar(int codePoint) {
                    return kept.test(codePoint);
                }
            };
        }
        return () -> new NGramTokenizer(min, max) {
            @Override
            protected boolean isTokenChar(int codePoint) {
                return kept.test(codePoint);
            }
        };
    }

    private static Supplier<Tokenizer> pattern(TokenizerDefinition.Pattern options) {
        BoundedPattern pattern =
                new BoundedPattern(options.hasPattern() ? options.getPattern() : NON_WORD, options.getFlags());
        return () -> new RegexTokenizer(pattern, options.hasGroup() ? options.getGroup() : -1);
    }

    private static Supplier<Tokenizer> pathHierarchy(TokenizerDefinition.PathHierarchy options) {
        char delimiter = options.hasDelimiter() ? options.getDelimiter().charAt(0) : '/';
        char replacement = options.hasReplacement() ? options.getReplacement().charAt(0) : delimiter;
        return options.getReverse()
                ? () -> new ReversePathHierarchyTokenizer(delimiter, replacement, options.getSkip())
                : () -> new PathHierarchyTokenizer(delimiter, replacement, options.getSkip());
    }
}
