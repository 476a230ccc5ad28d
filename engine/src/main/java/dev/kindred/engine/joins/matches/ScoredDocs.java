package dev.kindred.engine.joins.matches;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import org.apache.lucene.index.LeafReaderContext;

/** Live documents by reader-wide number, in ascending order, each with a score. */
public final class ScoredDocs {
    private final Pairs pairs;
    private final int from;
    private final int to;

    /** A range of pairs of document and score, which is sorted and does not change any more. */
    public ScoredDocs(Pairs pairs, int from, int to) {
        this.pairs = pairs;
        this.from = from;
        this.to = to;
    }

    /** Sorts pairs of document and score, and takes them over. */
    public static ScoredDocs sorting(Pairs pairs) {
        pairs.sort();
        return new ScoredDocs(pairs, 0, pairs.size());
    }

    /** Like {@link #sorting}, for documents that may be listed twice and whose scores do not matter. */
    public static ScoredDocs sortingDistinct(Pairs pairs) {
        pairs.sort();
        int distinct = 0;
        for (int index = 0; index < pairs.size(); index++) {
            if (distinct == 0 || pairs.key(index) != pairs.key(distinct - 1)) {
                pairs.setScored(distinct++, pairs.key(index), 0);
            }
        }
        pairs.resize(distinct);
        return new ScoredDocs(pairs, 0, distinct);
    }

    public int size() {
        return to - from;
    }

    public int doc(int index) {
        return pairs.key(from + index);
    }

    public float score(int index) {
        return pairs.score(from + index);
    }

    /** The part that lies in a segment. */
    public ScoredDocs in(LeafReaderContext leaf) {
        return between(leaf.docBase, leaf.docBase + leaf.reader().maxDoc());
    }

    public ScoredDocs between(int firstDoc, int endDoc) {
        int first = pairs.ceiling(from, to, firstDoc);
        return new ScoredDocs(pairs, first, pairs.ceiling(first, to, endDoc));
    }

    public float maxScore() {
        float max = 0;
        for (int index = from; index < to; index++) {
            if (pairs.score(index) > max) {
                max = pairs.score(index);
            }
        }
        return max;
    }

    /** Iterates over the documents of a segment, numbered within it. */
    public ScoredIterator iterator(LeafReaderContext leaf) {
        return new SegmentIterator(in(leaf), leaf);
    }

    /** Gives the memory back, also that of any other range of the same pairs. */
    public void release() {
        pairs.release();
    }

    private static final class SegmentIterator extends ScoredIterator {
        private final Pairs pairs;
        private final int end;
        private final int size;
        private final int docBase;
        private final int maxDoc;
        private int next;

        SegmentIterator(ScoredDocs docs, LeafReaderContext leaf) {
            this.pairs = docs.pairs;
            this.next = docs.from;
            this.end = docs.to;
            this.size = docs.size();
            this.docBase = leaf.docBase;
            this.maxDoc = leaf.reader().maxDoc();
        }

        @Override
        public int nextDoc() {
            doc = next == end ? NO_MORE_DOCS : pairs.key(next++) - docBase;
            return doc;
        }

        @Override
        public int advance(int target) {
            int wanted = docBase + Math.min(target, maxDoc);
            // Galloping makes a short step cheap and a long one logarithmic.
            int step = 1;
            while (step <= end - next && pairs.key(next + step - 1) < wanted) {
                next += step;
                step <<= 1;
            }
            next = pairs.ceiling(next, next + Math.min(step - 1, end - next), wanted);
            return nextDoc();
        }

        @Override
        public float score() {
            return pairs.score(next - 1);
        }

        @Override
        public long cost() {
            return size;
        }
    }
}
