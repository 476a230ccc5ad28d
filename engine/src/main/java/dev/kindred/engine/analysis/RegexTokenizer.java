package dev.kindred.engine.analysis;

import com.google.common.io.CharStreams;
import dev.kindred.schema.analysis.BoundedPattern;
import java.io.IOException;
import java.util.regex.Matcher;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;

/** The {@code pattern} tokenizer. Lucene's own cannot limit the work of a match. */
final class RegexTokenizer extends Tokenizer {
    private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
    private final OffsetAttribute offsets = addAttribute(OffsetAttribute.class);
    private final BoundedPattern pattern;
    /** The group of each match that is a token; negative if the matches are the separators. */
    private final int group;

    private String text = "";
    private Matcher matcher;
    private int consumed;

    RegexTokenizer(BoundedPattern pattern, int group) {
        this.pattern = pattern;
        this.group = group;
        this.matcher = pattern.matcher(text);
    }

    @Override
    public boolean incrementToken() {
        clearAttributes();
        while (consumed < text.length()) {
            boolean found = pattern.find(matcher);
            int start = consumed;
            int end = found ? matcher.start() : text.length();
            consumed = found ? matcher.end() : text.length();
            if (group >= 0) {
                start = found ? matcher.start(group) : 0;
                end = found ? matcher.end(group) : 0;
            }
            if (end > start) {
                term.append(text, start, end);
                offsets.setOffset(correctOffset(start), correctOffset(end));
                return true;
            }
        }
        return false;
    }

    @Override
    public void reset() throws IOException {
        super.reset();
        text = CharStreams.toString(input);
        matcher = pattern.matcher(text);
        consumed = 0;
    }

    @Override
    public void end() throws IOException {
        super.end();
        offsets.setOffset(correctOffset(text.length()), correctOffset(text.length()));
    }

    @Override
    public void close() throws IOException {
        super.close();
        text = "";
        matcher = pattern.matcher(text);
    }
}
