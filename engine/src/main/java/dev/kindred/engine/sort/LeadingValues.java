package dev.kindred.engine.sort;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.bkd.BKDConfig;
import org.jspecify.annotations.Nullable;

/** Uses the points of a number field to find the range that sorts first and holds about a given number of documents. */
final class LeadingValues {
    /** Ties can make the smallest range far larger than wanted. Past this factor, it is not used. */
    private static final int MAX_EXCESS = 3;

    private final String field;
    private final boolean descending;
    private final List<PointValues> segments = new ArrayList<>();

    private LeadingValues(String field, boolean descending) {
        this.field = field;
        this.descending = descending;
    }

    /**
     * Matches documents that all sort before every other, or is null if there is no such range of about the right size.
     *
     * @param missing the key of a document with no value
     */
    static @Nullable Query of(
            List<LeafReaderContext> leaves, String field, boolean descending, long missing, long documents)
            throws IOException {
        LeadingValues values = new LeadingValues(field, descending);
        for (LeafReaderContext leaf : leaves) {
            PointValues points = leaf.reader().getPointValues(field);
            if (points != null && points.size() != points.getDocCount()) {
                // A document with several values may have one in the range, and sort by another.
                return null;
            } else if (points != null) {
                values.segments.add(points);
            }
        }
        return values.range(values.rank(missing), documents);
    }

    /** Bisects between a bound that takes in too few documents and one that takes in enough. */
    private @Nullable Query range(long missingRank, long documents) throws IOException {
        long narrow = Long.MAX_VALUE;
        long wide = Long.MIN_VALUE;
        for (PointValues points : segments) {
            narrow = Math.min(narrow, rank(descending ? points.getMaxPackedValue() : points.getMinPackedValue()));
            wide = Math.max(wide, rank(descending ? points.getMinPackedValue() : points.getMaxPackedValue()));
        }
        long count = Long.MAX_VALUE;
        while (narrow < wide && count > 2 * documents) {
            long middle = narrow + ((wide - narrow) >>> 1);
            long atLeast = countUpTo(middle);
            if (atLeast < documents) {
                narrow = middle + 1;
            } else {
                wide = middle;
                count = atLeast;
            }
        }
        if (count > MAX_EXCESS * documents + BKDConfig.DEFAULT_MAX_POINTS_IN_LEAF_NODE || missingRank <= wide) {
            return null;
        }
        return descending
                ? LongPoint.newRangeQuery(field, rank(wide), Long.MAX_VALUE)
                : LongPoint.newRangeQuery(field, Long.MIN_VALUE, wide);
    }

    /** Counts whole leaves only. Lucene's own estimate adds half a leaf for each segment, which can outweigh the rest. */
    private long countUpTo(long lastRank) throws IOException {
        long count = 0;
        for (PointValues points : segments) {
            count += countUpTo(lastRank, points.getPointTree());
        }
        return count;
    }

    private long countUpTo(long lastRank, PointValues.PointTree node) throws IOException {
        long atMin = rank(node.getMinPackedValue());
        long atMax = rank(node.getMaxPackedValue());
        if (Math.max(atMin, atMax) <= lastRank) {
            return node.size();
        }
        long count = 0;
        if (Math.min(atMin, atMax) <= lastRank && node.moveToChild()) {
            do {
                count += countUpTo(lastRank, node);
            } while (node.moveToSibling());
            node.moveToParent();
        }
        return count;
    }

    private long rank(byte[] point) {
        return rank(LongPoint.decodeDimension(point, 0));
    }

    /** Maps a value to a rank, which is lower if the value sorts earlier. It also maps a rank back to its value. */
    private long rank(long value) {
        return descending ? ~value : value;
    }
}
