package dev.kindred.engine.joins;

import dev.kindred.engine.budget.SearchAccount;

/** The slots of the parents that matched, each with its score. */
final class MatchedSlots {
    /** With at least one slot in this many matched, a bit set costs no more than the matches did. */
    private static final int MAX_SLOTS_PER_MATCH = 512;

    private final Pairs slots;
    private final float maxScore;
    private final int slotLimit;
    private final SearchAccount account;

    /** A bit for each slot, built on demand. */
    private long[] words = {};

    /** For each word that is not empty, how many bits are set in those before it. */
    private int[] ranks = {};

    /** Takes over pairs of slot and score, in any order. */
    MatchedSlots(Pairs slots, SearchAccount account) {
        this.slots = slots;
        this.maxScore = ScoredDocs.sorting(slots).maxScore();
        this.slotLimit = slots.size() == 0 ? 0 : slots.key(slots.size() - 1) + 1;
        this.account = account;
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

    /** Whether {@link #bits} is cheap. */
    boolean isDense() {
        return slots.size() > slotLimit / MAX_SLOTS_PER_MATCH;
    }

    long[] bits() {
        if (words.length == 0) {
            int wordCount = slotLimit / Long.SIZE + 1;
            account.reserve((long) wordCount * (Long.BYTES + Integer.BYTES), SlotNumbers.PURPOSE);
            words = new long[wordCount];
            ranks = new int[wordCount];
            for (int index = slots.size() - 1; index >= 0; index--) {
                int slot = slots.key(index);
                words[slot >>> 6] |= 1L << slot;
                ranks[slot >>> 6] = index;
            }
        }
        return words;
    }

    /** The score of a slot that matched, in constant time. */
    float score(int slot) {
        long below = bits()[slot >>> 6] & ((1L << slot) - 1);
        return slots.score(ranks[slot >>> 6] + Long.bitCount(below));
    }
}
