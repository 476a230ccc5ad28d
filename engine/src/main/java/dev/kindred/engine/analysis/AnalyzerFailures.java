package dev.kindred.engine.analysis;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/**
 * Makes refusals of an analyzer's failures. Some of Lucene's filters fail on the tokens of certain others, with no one
 * kind of exception. An analyzer reads only its definition and the text, so every copy meets the same failure.
 */
public final class AnalyzerFailures {
    private AnalyzerFailures() {}

    /** One call into an analyzer, and nothing else. */
    @FunctionalInterface
    public interface Call<T> {
        T run() throws IOException;
    }

    public static <T> T refusing(String field, Call<T> call) {
        try {
            return call.run();
        } catch (IOException | RuntimeException e) {
            throw refusal(field, e);
        }
    }

    /** The same tokens, with the stream's failures as refusals. */
    public static TokenStream refusingStream(String field, Call<TokenStream> open) {
        return new Guard(field, refusing(field, open));
    }

    private static KindredException refusal(String field, Exception failure) {
        return failure instanceof KindredException known
                ? known
                : new KindredException(
                        ErrorCode.INVALID_DOCUMENT,
                        "the analyzer of field [" + field + "] failed: " + failure.getMessage(),
                        failure);
    }

    /** It also refuses the tokens that Lucene's writer would throw on. */
    private static final class Guard extends TokenFilter {
        private final OffsetAttribute offsets = addAttribute(OffsetAttribute.class);
        private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
        private final String field;
        private int lastStart = -1;

        Guard(String field, TokenStream input) {
            super(input);
            this.field = field;
        }

        @Override
        public boolean incrementToken() {
            try {
                if (!input.incrementToken()) {
                    return false;
                }
            } catch (IOException | RuntimeException e) {
                throw refusal(field, e);
            }
            if (offsets.startOffset() < lastStart || (lastStart < 0 && increment.getPositionIncrement() == 0)) {
                throw new KindredException(
                        ErrorCode.INVALID_DOCUMENT, "the analyzer of field [" + field + "] makes tokens out of order");
            }
            lastStart = offsets.startOffset();
            return true;
        }

        @Override
        public void reset() {
            try {
                lastStart = -1;
                super.reset();
            } catch (IOException | RuntimeException e) {
                throw refusal(field, e);
            }
        }

        @Override
        public void end() {
            try {
                super.end();
            } catch (IOException | RuntimeException e) {
                throw refusal(field, e);
            }
        }
    }
}
