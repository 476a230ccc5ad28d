package dev.kindred.engine.joins.haschild;

import com.carrotsearch.hppc.IntFloatHashMap;
import com.carrotsearch.hppc.cursors.IntFloatCursor;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.Pairs;
import java.util.Arrays;
import org.apache.lucene.util.NumericUtils;

/**
 * The best few of many scored documents: highest score first, then lowest number. A document may be offered again with
 * a better score, which is why this is not a heap: it gathers twice as many as it needs, and then drops the worse half.
 */
final class BestDocs {
    /** A hash table that may be three eighths full, and the array that it is sorted in. */
    private static final long BYTES_PER_DOC = 32;

    private static final int MIN_SURPLUS = 32;

    private final int wanted;
    private final long capacity;
    private final SearchAccount account;
    private final IntFloatHashMap scores = new IntFloatHashMap();
    private long reservedDocs;
    private long worstRank = Long.MIN_VALUE;
    private float minCompetitiveScore;

    BestDocs(int wanted, SearchAccount account) {
        this.wanted = wanted;
        this.capacity = wanted + (long) Math.max(wanted, MIN_SURPLUS);
        this.account = account;
        this.minCompetitiveScore = wanted == 0 ? Float.POSITIVE_INFINITY : 0;
    }

    /** A document that scores below this cannot be among the best any more. */
    float minCompetitiveScore() {
        return minCompetitiveScore;
    }

    void offer(int doc, float score) {
        if (score < minCompetitiveScore || rank(doc, score) < worstRank || score <= scores.getOrDefault(doc, -1)) {
            return;
        }
        if (scores.size() == reservedDocs) {
            long more = Math.max(MIN_SURPLUS, reservedDocs);
            account.reserve(more * BYTES_PER_DOC, "the best matches of a join");
            reservedDocs += more;
        }
        scores.put(doc, score);
        if (scores.size() == capacity) {
            dropSurplus();
        }
    }

    /** Ends the selection, and returns pairs of document and score, best first. */
    Pairs finish() {
        long[] ranks = ascendingRanks();
        Pairs best = new Pairs(account);
        for (int index = ranks.length - 1; index >= 0 && best.size() < wanted; index--) {
            best.addScored(docOf(ranks[index]), scoreOf(ranks[index]));
        }
        scores.release();
        account.release(reservedDocs * BYTES_PER_DOC);
        return best;
    }

    private void dropSurplus() {
        long[] ranks = ascendingRanks();
        scores.clear();
        for (int index = ranks.length - wanted; index < ranks.length; index++) {
            scores.put(docOf(ranks[index]), scoreOf(ranks[index]));
        }
        worstRank = ranks[ranks.length - wanted];
        minCompetitiveScore = scoreOf(worstRank);
    }

    private long[] ascendingRanks() {
        long[] ranks = new long[scores.size()];
        int next = 0;
        for (IntFloatCursor entry : scores) {
            ranks[next++] = rank(entry.key, entry.value);
        }
        Arrays.sort(ranks);
        return ranks;
    }

    private static long rank(int doc, float score) {
        return ((long) NumericUtils.floatToSortableInt(score) << Integer.SIZE) | (Integer.MAX_VALUE - doc);
    }

    private static int docOf(long rank) {
        return Integer.MAX_VALUE - (int) rank;
    }

    private static float scoreOf(long rank) {
        return NumericUtils.sortableIntToFloat((int) (rank >> Integer.SIZE));
    }
}
