package dev.kindred.engine.joins;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.Links;
import org.apache.lucene.util.FixedBitSet;

/** The slots of the parents that matched, each with its score. */
final class MatchedSlots {
    /** A bit set is built if at least one slot in this many matched, so that it costs no more than the matches. */
    private static final int MAX_SLOTS_PER_MATCH = 512;

    private final Pairs slots;
    private final float maxScore;

    /** A bit for each slot, or no words at all if the slots are to be searched for. */
    private final long[] words;

    /** For each word, how many bits are set in those before it. */
    private final int[] ranks;

    /** Takes over pairs of slot and score, in any order. */
    MatchedSlots(Pairs slots, SearchAccount account) {
        this.slots = slots;
        this.maxScore = ScoredDocs.sorting(slots).maxScore();
        int limit = slots.size() == 0 ? 0 : slots.key(slots.size() - 1) + 1;
        int wordCount = slots.size() > limit / MAX_SLOTS_PER_MATCH ? FixedBitSet.bits2words(limit) : 0;
        account.reserve((long) wordCount * (Long.BYTES + Integer.BYTES), SlotNumbers.PURPOSE);
        this.words = new long[wordCount];
        this.ranks = new int[wordCount];
        for (int index = wordCount == 0 ? -1 : slots.size() - 1; index >= 0; index--) {
            int slot = slots.key(index);
            words[slot >>> 6] |= 1L << slot;
            ranks[slot >>> 6] = index;
        }
    }

    int size() {
        return slots.size();
    }

    float maxScore() {
        return maxScore;
    }

    /** The slots in ascending order, with their scores. */
    Pairs pairs() {
        return slots;
    }

    /** Whether {@link #contains} takes constant time. */
    boolean isDense() {
        return words.length > 0;
    }

    /** False for {@link Links#NONE}. */
    boolean contains(int slot) {
        if (isDense()) {
            int word = slot >>> 6;
            return word < words.length && (words[word] & (1L << slot)) != 0;
        }
        int index = slot == Links.NONE ? slots.size() : slots.ceiling(0, slots.size(), slot);
        return index < slots.size() && slots.key(index) == slot;
    }

    /** The score of a slot that matched. */
    float score(int slot) {
        return slots.score(
                isDense()
                        ? ranks[slot >>> 6] + Long.bitCount(words[slot >>> 6] & ((1L << slot) - 1))
                        : slots.ceiling(0, slots.size(), slot));
    }
}
