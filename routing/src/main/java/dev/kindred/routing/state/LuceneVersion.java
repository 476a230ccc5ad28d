package dev.kindred.routing.state;

import dev.kindred.proto.errors.KindredException;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A release of Lucene. Lucene reads what earlier releases wrote, and promises nothing about later ones. */
public record LuceneVersion(int major, int minor, int bugfix) implements Comparable<LuceneVersion> {
    /** The Lucene of the first Kindred, which neither recorded nor advertised its version. */
    public static final LuceneVersion INITIAL = new LuceneVersion(10, 6, 0);

    private static final Pattern SYNTAX = Pattern.compile("(\\d{1,3})\\.(\\d{1,3})\\.(\\d{1,3})");
    private static final Comparator<LuceneVersion> ORDER = Comparator.comparingInt(LuceneVersion::major)
            .thenComparingInt(LuceneVersion::minor)
            .thenComparingInt(LuceneVersion::bugfix);

    /** @param text such as {@code 10.6.0}; empty means {@link #INITIAL} */
    public static LuceneVersion parse(String text) {
        if (text.isEmpty()) {
            return INITIAL;
        }
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            throw KindredException.illegalArgument("[" + text + "] is not a Lucene version, such as " + INITIAL);
        }
        return new LuceneVersion(
                Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)), Integer.parseInt(parts.group(3)));
    }

    public boolean isOlderThan(LuceneVersion other) {
        return compareTo(other) < 0;
    }

    /** The feature level to stamp on this Lucene's files, so that a binary that checks no Lucene version refuses them. */
    public int readerFeatureLevel() {
        return INITIAL.isOlderThan(this) ? Feature.LUCENE_VERSIONS.level() : FeatureLevels.INITIAL;
    }

    @Override
    public int compareTo(LuceneVersion other) {
        return ORDER.compare(this, other);
    }

    @Override
    public String toString() {
        return major + "." + minor + "." + bugfix;
    }
}
