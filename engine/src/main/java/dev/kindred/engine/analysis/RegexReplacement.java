package dev.kindred.engine.analysis;

import com.google.common.io.CharStreams;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.PatternReplacement;
import dev.kindred.schema.analysis.BoundedPattern;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.regex.Matcher;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.charfilter.BaseCharFilter;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.jspecify.annotations.Nullable;

/** The {@code pattern_replace} filters. Lucene's own cannot limit the work of a match. */
record RegexReplacement(BoundedPattern pattern, String replacement, boolean all) {
    static final int MAX_RESULT_CHARS = 16 << 20;

    private interface Progress {
        void replaced(int inputEnd, int outputEnd);
    }

    static RegexReplacement of(PatternReplacement options) {
        return new RegexReplacement(
                new BoundedPattern(options.getPattern(), options.getFlags()),
                options.getReplacement(),
                !options.hasAll() || options.getAll());
    }

    static KindredException tooLong() {
        return new KindredException(
                ErrorCode.LIMIT_EXCEEDED,
                "the analyzer's replacements make a text of more than " + MAX_RESULT_CHARS + " characters");
    }

    TokenStream filter(TokenStream tokens) {
        return new TokenFilter(tokens) {
            private final CharTermAttribute term = addAttribute(CharTermAttribute.class);

            @Override
            public boolean incrementToken() throws IOException {
                if (!input.incrementToken()) {
                    return false;
                }
                String replaced = replace(term.toString(), (inputEnd, outputEnd) -> {});
                term.setEmpty().append(replaced);
                return true;
            }
        };
    }

    Reader filter(Reader text) {
        return new BaseCharFilter(text) {
            private @Nullable Reader replaced;

            @Override
            public int read(char[] buffer, int offset, int length) throws IOException {
                if (replaced == null) {
                    replaced = new StringReader(replace(CharStreams.toString(input), this::realign));
                }
                return replaced.read(buffer, offset, length);
            }

            // Maps the end of a replacement to the end of its match, and nothing inside it past that.
            private void realign(int inputEnd, int outputEnd) {
                for (int at = inputEnd - getLastCumulativeDiff(); at < outputEnd; at++) {
                    addOffCorrectMap(at, Math.max(inputEnd - 1, 0) - at);
                }
                addOffCorrectMap(outputEnd, inputEnd - outputEnd);
            }
        };
    }

    private String replace(String text, Progress progress) {
        Matcher matcher = pattern.matcher(text);
        StringBuilder result = new StringBuilder();
        for (boolean wanted = true; wanted && pattern.find(matcher); wanted = all) {
            pattern.appendReplacement(matcher, result, replacement);
            if (result.length() > MAX_RESULT_CHARS) {
                throw tooLong();
            }
            progress.replaced(matcher.end(), result.length());
        }
        return matcher.appendTail(result).toString();
    }
}
