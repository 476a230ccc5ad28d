package dev.kindred.engine.analysis;

import java.io.IOException;
import java.io.StringReader;
import java.util.Arrays;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.tokenattributes.BytesTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.analysis.tokenattributes.TermToBytesRefAttribute;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * The terms and positions of the standard analyzer, for indexing only: it has no offsets or types.
 *
 * <p>Analysis is a large part of indexing, and most words are ASCII, for which the rules of Unicode word breaking are
 * few. Those words are lowercased straight into UTF-8. No token crosses a space, so any other stretch between spaces can
 * go to Lucene's own tokenizer by itself.
 */
public final class StandardTerms extends TokenStream {
    private static final int MAX_WORD_CHARS = StandardAnalyzer.DEFAULT_MAX_TOKEN_LENGTH;
    private static final int ASCII = 128;

    // What a character is; and for punctuation, between which two of a kind it stays inside a word.
    private static final int LETTER = 1;
    private static final int DIGIT = 2;
    private static final int CONNECTOR = 4;
    private static final int IN_WORD = LETTER | DIGIT | CONNECTOR;
    private static final int JOINS_SHIFT = 3;
    private static final byte[] KINDS = kinds();

    private final BytesTermAttribute term = addAttribute(BytesTermAttribute.class);
    private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
    private final BytesRef word = new BytesRef(MAX_WORD_CHARS);
    private final Tokenizer tokenizer = new StandardTokenizer();
    private final TokenStream general = new LowerCaseFilter(tokenizer);
    private final TermToBytesRefAttribute generalTerm = general.getAttribute(TermToBytesRefAttribute.class);

    private String text = "";
    private int next;
    /** The end of the ASCII stretch that is being read. */
    private int plainEnd;

    private boolean inGeneral;

    /** The stream for a text. It is {@code reusable} itself, if that is a closed stream of this class. */
    public static TokenStream of(String text, @Nullable TokenStream reusable) {
        StandardTerms terms = reusable instanceof StandardTerms closed ? closed : new StandardTerms();
        terms.text = text;
        return terms;
    }

    private StandardTerms() {}

    @Override
    public void reset() {
        increment.setPositionIncrement(1);
        next = 0;
        plainEnd = 0;
    }

    @Override
    public boolean incrementToken() throws IOException {
        while (true) {
            if (inGeneral && general.incrementToken()) {
                term.setBytesRef(generalTerm.getBytesRef());
                return true;
            }
            closeGeneral();
            if (nextPlainWord()) {
                term.setBytesRef(word);
                return true;
            }
            if (next == text.length()) {
                return false;
            }
            nextStretch();
        }
    }

    @Override
    public void close() throws IOException {
        closeGeneral();
        text = "";
    }

    private boolean nextPlainWord() {
        while (next < plainEnd) {
            int length = 0;
            int seen = 0;
            int previous = 0;
            while (next < plainEnd) {
                char character = text.charAt(next++);
                int kind = KINDS[character];
                if ((kind & IN_WORD) == 0 && !joins(kind, previous)) {
                    break;
                }
                word.bytes[length++] = (byte) (kind == LETTER ? character | ('a' - 'A') : character);
                seen |= kind;
                previous = kind;
            }
            if ((seen & (LETTER | DIGIT)) != 0) {
                word.length = length;
                return true;
            }
        }
        return false;
    }

    /** Whether the punctuation just read stands between two letters or two digits, as in "don't" and "1,000". */
    private boolean joins(int kind, int previous) {
        return ((kind >> JOINS_SHIFT) & previous) != 0 && next < plainEnd && KINDS[text.charAt(next)] == previous;
    }

    /** Moves to the next stretch of words: ASCII ones or, failing that, those for Lucene's tokenizer. */
    private void nextStretch() throws IOException {
        plainEnd = endOfPlainRuns(next);
        if (plainEnd > next) {
            return;
        }
        int end = next;
        do {
            int space = text.indexOf(' ', end);
            end = space < 0 ? text.length() : space + 1;
        } while (end < text.length() && text.charAt(end) >= ASCII);
        tokenizer.setReader(new StringReader(text.substring(next, end)));
        general.reset();
        inGeneral = true;
        next = end;
    }

    private int endOfPlainRuns(int start) {
        int runStart = start;
        for (int at = start; at < text.length(); at++) {
            char character = text.charAt(at);
            if (character == ' ') {
                runStart = at + 1;
            } else if (character >= ASCII || at - runStart >= MAX_WORD_CHARS - 1) {
                return runStart;
            }
        }
        return text.length();
    }

    private void closeGeneral() throws IOException {
        if (inGeneral) {
            inGeneral = false;
            general.close();
        }
    }

    private static byte[] kinds() {
        byte[] kinds = new byte[ASCII];
        Arrays.fill(kinds, 'a', 'z' + 1, (byte) LETTER);
        Arrays.fill(kinds, 'A', 'Z' + 1, (byte) LETTER);
        Arrays.fill(kinds, '0', '9' + 1, (byte) DIGIT);
        kinds['_'] = CONNECTOR;
        kinds[':'] = LETTER << JOINS_SHIFT;
        kinds[','] = DIGIT << JOINS_SHIFT;
        kinds[';'] = DIGIT << JOINS_SHIFT;
        kinds['.'] = (LETTER | DIGIT) << JOINS_SHIFT;
        kinds['\''] = (LETTER | DIGIT) << JOINS_SHIFT;
        return kinds;
    }
}
