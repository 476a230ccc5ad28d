package dev.kindred.engine.analysis;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.analysis.BoundedPattern;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.util.AttributeSource.State;
import org.jspecify.annotations.Nullable;

/**
 * Makes a token of each group of each match, at the position of the token that it is part of. Lucene's own filter puts
 * no bound on the work of a pattern.
 */
final class RegexCaptureFilter extends TokenFilter {
    private static final int MAX_CAPTURES = 100_000;

    private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
    private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
    private final List<BoundedPattern> patterns;
    private final boolean keepsOriginal;
    private List<Capture> captures = List.of();
    private int next;
    private String text = "";
    private @Nullable State original;

    private record Capture(int start, int end) {}

    RegexCaptureFilter(TokenStream input, List<BoundedPattern> patterns, boolean keepsOriginal) {
        super(input);
        this.patterns = patterns;
        this.keepsOriginal = keepsOriginal;
    }

    @Override
    public boolean incrementToken() throws IOException {
        if (next < captures.size()) {

            restoreState(original);
            increment.setPositionIncrement(0);
            takeCapture();
            return true;
        }
        if (!input.incrementToken()) {
            return false;
        }
        text = term.toString();
        captures = findCaptures();
        next = 0;
        if (!captures.isEmpty()) {
            original = captureState();
            if (!keepsOriginal) {
                takeCapture();
            }
        }
        return true;
    }

    @Override
    public void reset() throws IOException {
        super.reset();
        captures = List.of();
        next = 0;
    }

    private void takeCapture() {
        Capture capture = captures.get(next++);
        term.setEmpty().append(text, capture.start, capture.end);
    }

    private List<Capture> findCaptures() {
        List<Capture> found = new ArrayList<>();
        for (BoundedPattern pattern : patterns) {
            Matcher matcher = pattern.matcher(text);
            while (pattern.find(matcher)) {
                for (int group = 1; group <= matcher.groupCount(); group++) {
                    int length = matcher.end(group) - matcher.start(group);
                    if (length > 0 && !(keepsOriginal && length == text.length())) {
                        found.add(new Capture(matcher.start(group), matcher.end(group)));
                    }
                }
                if (found.size() > MAX_CAPTURES) {
                    throw new KindredException(
                            ErrorCode.LIMIT_EXCEEDED,
                            "[pattern_capture] makes more than " + MAX_CAPTURES + " tokens of one");
                }
            }
        }
        found.sort(Comparator.comparingInt(Capture::start));
        return found;
    }
}
