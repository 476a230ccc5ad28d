package dev.kindred.engine.highlight;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.HighlightOptions;
import java.text.BreakIterator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.lucene.search.highlight.SimpleHTMLEncoder;
import org.apache.lucene.search.uhighlight.Passage;
import org.apache.lucene.search.uhighlight.PassageScorer;

/** Highlights one field, in one hit after another. Not thread-safe. */
final class FieldFragments {
    /** Matches further into a field than this are not looked for. */
    private static final int MAX_ANALYZED_CHARS = 1_000_000;

    /** The most text that the fragments of one field of one hit may come to, tags included. */
    private static final int MAX_OUTPUT_CHARS = 4 * MAX_ANALYZED_CHARS;

    private static final int DEFAULT_FRAGMENT_CHARS = 100;
    private static final int DEFAULT_FRAGMENTS = 5;
    private static final PassageScorer SCORER = new PassageScorer();

    private final MatchFinder finder;
    private final HighlightOptions options;
    private final Locale locale;
    private final boolean tokenized;

    FieldFragments(MatchFinder finder, HighlightOptions options, boolean tokenized) {
        if (options.hasMaxAnalyzedOffset() && options.getMaxAnalyzedOffset() <= 0) {
            throw KindredException.illegalArgument("[max_analyzer_offset] must be positive");
        }
        if (options.getNumberOfFragments() < 0) {
            throw KindredException.illegalArgument("[number_of_fragments] must not be negative");
        }
        this.finder = finder;
        this.options = options;
        this.tokenized = tokenized;
        this.locale = Locale.forLanguageTag(options.getBoundaryLocale());
    }

    /** The fragments for a field's values; none if nothing matches and no stand-in is wanted. */
    List<String> of(List<String> values) {
        String text = String.join(String.valueOf(Fragmenter.VALUE_SEPARATOR), values);
        int wanted = options.hasNumberOfFragments() ? options.getNumberOfFragments() : DEFAULT_FRAGMENTS;
        int analyzed = options.hasMaxAnalyzedOffset() ? options.getMaxAnalyzedOffset() : MAX_ANALYZED_CHARS;
        Optional<Passage> matches = finder.find(head(text, Math.min(analyzed, MAX_ANALYZED_CHARS)));
        if (matches.isEmpty()) {
            return options.getNoMatchSize() > 0 && !text.isEmpty()
                    ? format(List.of(fragmenter(text, true).leading(options.getNoMatchSize())), text)
                    : List.of();
        }
        List<Passage> passages = fragmenter(text, wanted == 0 || !tokenized).split(matches.get());
        passages.forEach(passage -> passage.setScore(SCORER.score(passage, text.length())));
        passages.sort(Comparator.comparingDouble(Passage::getScore)
                .thenComparingInt(Passage::getStartOffset)
                .reversed());
        List<Passage> best = passages.subList(0, wanted == 0 ? passages.size() : Math.min(wanted, passages.size()));
        best.sort(Comparator.comparingInt(Passage::getStartOffset));
        if (options.getOrderByScore()) {
            best.sort(Comparator.comparingDouble(Passage::getScore).reversed());
        }
        return format(best, text);
    }

    /** At least so many characters, and the rest of the word that they end in. */
    private static String head(String text, int chars) {
        int end = Math.min(chars, text.length());
        while (end < text.length()
                && end - chars < DEFAULT_FRAGMENT_CHARS
                && Character.isLetterOrDigit(text.charAt(end))) {
            end++;
        }
        return text.substring(0, end);
    }

    private Fragmenter fragmenter(String text, boolean wholeValues) {
        if (wholeValues) {
            return new Fragmenter(text, null, 0, locale);
        }
        if (options.getWordBoundaries()) {
            return new Fragmenter(text, BreakIterator.getWordInstance(locale), 0, locale);
        }
        int chars = options.hasFragmentSize() && options.getFragmentSize() >= 0
                ? options.getFragmentSize()
                : DEFAULT_FRAGMENT_CHARS;
        return new Fragmenter(
                text, BreakIterator.getSentenceInstance(locale), Math.clamp(chars, 0, text.length()), locale);
    }

    private List<String> format(List<Passage> passages, String text) {
        List<String> fragments = new ArrayList<>();
        long tagChars = 0;
        for (Passage passage : passages) {
            tagChars += (long) passage.getNumMatches()
                    * (options.getPreTag().length() + options.getPostTag().length());
            if (tagChars > MAX_OUTPUT_CHARS) {
                throw new KindredException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the highlight tags of one field come to more than " + MAX_OUTPUT_CHARS + " characters");
            }
            String fragment = mark(passage, text);
            if (!fragment.isEmpty()) {
                fragments.add(fragment);
            }
        }
        return fragments;
    }

    private String mark(Passage passage, String text) {
        StringBuilder marked = new StringBuilder();
        int written = passage.getStartOffset();
        int next = 0;
        while (next < passage.getNumMatches()) {
            int start = Math.max(written, passage.getMatchStarts()[next]);
            int end = passage.getMatchEnds()[next++];
            while (next < passage.getNumMatches() && passage.getMatchStarts()[next] < end) {
                end = Math.max(end, passage.getMatchEnds()[next++]);
            }
            end = Math.clamp(end, start, Math.max(start, passage.getEndOffset()));
            marked.append(encode(text.substring(written, start)))
                    .append(options.hasPreTag() ? options.getPreTag() : "<em>")
                    .append(encode(text.substring(start, end)))
                    .append(options.hasPostTag() ? options.getPostTag() : "</em>");
            written = end;
        }
        marked.append(encode(text.substring(written, Math.max(written, passage.getEndOffset()))));
        return marked.toString().trim();
    }

    private String encode(String text) {
        return options.getEscapeHtml() ? SimpleHTMLEncoder.htmlEncode(text) : text;
    }
}
