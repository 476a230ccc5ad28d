package dev.kindred.engine.highlight;

import java.text.BreakIterator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.lucene.search.uhighlight.Passage;
import org.jspecify.annotations.Nullable;

/** Cuts a field's text into a passage around each group of matches. Not thread-safe. */
final class Fragmenter {
    /** Stands between the values of a field. No passage crosses it. */
    static final char VALUE_SEPARATOR = '\0';

    private final String text;
    private final BreakIterator words;
    private final @Nullable BreakIterator units;
    private final int targetChars;

    private int valueStart;
    private int valueEnd = -1;

    /** The end of the run of sentences that the last passage was taken from. */
    private int runEnd;

    /**
     * @param units finds what a passage is made of, such as sentences; null to keep each value whole
     * @param targetChars short units are joined, and a long one is cut at words, to about this length; 0 for neither
     */
    Fragmenter(String text, @Nullable BreakIterator units, int targetChars, Locale locale) {
        this.text = text;
        this.units = units;
        this.targetChars = targetChars;
        this.words = BreakIterator.getWordInstance(locale);
    }

    /** Divides the matches of a passage that spans the whole text among passages of their own. */
    List<Passage> split(Passage whole) {
        List<Passage> passages = new ArrayList<>();
        int end = 0;
        for (int i = 0; i < whole.getNumMatches(); i++) {
            int start = whole.getMatchStarts()[i];
            if (passages.isEmpty() || start >= end) {
                passages.add(around(start, end));
                end = passages.getLast().getEndOffset();
            }
            passages.getLast()
                    .addMatch(
                            start,
                            whole.getMatchEnds()[i],
                            whole.getMatchTerms()[i],
                            whole.getMatchTermFreqsInDoc()[i]);
        }
        return passages;
    }

    /** The start of the first value that is not empty, to the end of the word at about some length. */
    Passage leading(int chars) {
        int start = 0;
        while (start < text.length() - 1 && text.charAt(start) == VALUE_SEPARATOR) {
            start++;
        }
        enterValueAt(start);
        return passage(start, chars < valueEnd - start ? after(words, start + chars) : valueEnd);
    }

    private Passage around(int match, int previousEnd) {
        if (match > valueEnd) {
            enterValueAt(match);
        }
        if (units == null || match >= valueEnd) {
            return passage(valueStart, Math.max(valueEnd, match + 1));
        }
        int inMatch = match + 1;
        int start = previousEnd;
        if (inMatch >= runEnd) {
            start = before(units, inMatch);
            runEnd = after(units, match);
            while (runEnd < valueEnd && after(units, runEnd) - start <= targetChars) {
                runEnd = after(units, runEnd);
            }
        }
        if (targetChars == 0 || runEnd - start <= targetChars) {
            return passage(start, runEnd);
        }
        // The passage is too long: keep the text that fits before the match, and use any room left after it.
        if (inMatch - targetChars > start) {
            start = Math.max(start, before(words, inMatch - targetChars));
        }
        int wantedEnd = Math.max(inMatch, start + targetChars);
        return passage(start, wantedEnd < runEnd ? Math.min(runEnd, after(words, wantedEnd)) : runEnd);
    }

    private void enterValueAt(int offset) {
        valueStart = text.lastIndexOf(VALUE_SEPARATOR, offset - 1) + 1;
        int separator = text.indexOf(VALUE_SEPARATOR, offset);
        valueEnd = separator < 0 ? text.length() : separator;
        runEnd = valueStart;
        String value = text.substring(valueStart, valueEnd);
        words.setText(value);
        if (units != null) {
            units.setText(value);
        }
    }

    private int before(BreakIterator boundaries, int offset) {
        return valueStart + Math.max(0, boundaries.preceding(offset - valueStart));
    }

    private int after(BreakIterator boundaries, int offset) {
        int boundary = boundaries.following(offset - valueStart);
        return boundary == BreakIterator.DONE ? valueEnd : valueStart + boundary;
    }

    private Passage passage(int start, int end) {
        Passage passage = new Passage();
        passage.setStartOffset(start);
        passage.setEndOffset(Math.min(end, text.length()));
        return passage;
    }
}
