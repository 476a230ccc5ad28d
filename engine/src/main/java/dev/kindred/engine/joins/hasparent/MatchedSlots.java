package dev.kindred.engine.joins.hasparent;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.MatchSink;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.InnerQuery;
import dev.kindred.engine.joins.plan.JoinContext;
import java.io.IOException;

/**
 * The slots of the parents that matched, as a sorted list with their scores and as a bit set. It gathers whichever is
 * cheaper, and derives the other if it is asked for.
 */
final class MatchedSlots {
    /** The bit set is used if at least one slot in this many matches; with fewer, a list is cheaper. */
    private static final int MAX_SLOTS_PER_MATCH = 512;

    private final int slotLimit;
    private final SearchAccount account;
    private final Pairs list;
    private long[] words = {};
    private int size;
    private float maxScore;

    /** For each word that is not empty, how many bits are set in those before it. */
    private int[] ranks = {};

    private MatchedSlots(int slotLimit, SearchAccount account) {
        this.slotLimit = slotLimit;
        this.account = account;
        this.list = new Pairs(account);
    }

    /** Runs a plan on parents whose slots are below a limit. */
    static MatchedSlots of(InnerQuery.Plan plan, boolean scored, int slotLimit, SearchAccount account)
            throws IOException {
        MatchedSlots slots = new MatchedSlots(slotLimit, account);
        if (!scored && slots.isDense(plan.expectedMatches())) {
            slots.allocateWords();
            plan.run(slots::setBits);
        } else {
            plan.run(slots::addToList);
            slots.maxScore = ScoredDocs.sorting(slots.list).maxScore();
        }
        return slots;
    }

    int size() {
        return size;
    }

    float maxScore() {
        return maxScore;
    }

    /** About how many of the slots are below a limit. */
    long estimateBelow(int limit) {
        return (long) size * Math.min(limit, slotLimit) / Math.max(1, slotLimit);
    }

    /** Whether {@link #bits} is cheap. */
    boolean isDense() {
        return isDense(size);
    }

    /** The slots in ascending order, with their scores. */
    Pairs list() {
        if (list.size() < size) {
            list.ensureCapacity(size);
            for (int word = 0; word < words.length; word++) {
                for (long rest = words[word]; rest != 0; rest &= rest - 1) {
                    list.add(word * Long.SIZE + Long.numberOfTrailingZeros(rest), 0);
                }
            }
        }
        return list;
    }

    /** A bit for each slot, in at least one word. */
    long[] bits() {
        if (words.length == 0) {
            allocateWords();
            account.reserve((long) words.length * Integer.BYTES, JoinContext.PARENTS_PURPOSE);
            ranks = new int[words.length];
            for (int index = size - 1; index >= 0; index--) {
                int slot = list.key(index);
                words[slot >>> 6] |= 1L << slot;
                ranks[slot >>> 6] = index;
            }
        }
        return words;
    }

    /** The score of a slot that matched, in constant time. Only for slots that were gathered with scores. */
    float score(int slot) {
        long below = bits()[slot >>> 6] & ((1L << slot) - 1);
        return list.score(ranks[slot >>> 6] + Long.bitCount(below));
    }

    private boolean isDense(long matches) {
        return matches > slotLimit / MAX_SLOTS_PER_MATCH;
    }

    private void allocateWords() {
        account.reserve(slotLimit / Byte.SIZE, JoinContext.PARENTS_PURPOSE);
        words = new long[slotLimit / Long.SIZE + 1];
    }

    private void setBits(MatchSink.Batch parents) {
        for (int index = 0; index < parents.size; index++) {
            words[parents.slots[index] >>> 6] |= 1L << parents.slots[index];
        }
        size += parents.size;
    }

    private void addToList(MatchSink.Batch parents) {
        for (int index = 0; index < parents.size; index++) {
            list.addScored(parents.slots[index], parents.scores[index]);
        }
        size += parents.size;
    }
}
