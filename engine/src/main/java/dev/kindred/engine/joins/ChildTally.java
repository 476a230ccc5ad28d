package dev.kindred.engine.joins;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.links.ParentTable;
import java.io.IOException;
import java.util.Arrays;

/**
 * Folds matching children up to their parents. Families are listed in the order they are met, so the only scattered
 * access is one small number a slot that says where its family is.
 */
final class ChildTally implements MatchSink {
    /** Stands for the score of a parent with too many children, where parents match unless they are listed. */
    static final float REJECTED = Float.NEGATIVE_INFINITY;

    /** An estimate saves growing the lists, but may be far too high. */
    private static final int MAX_FIRST_CAPACITY = 1 << 18;

    private final ChildRule rule;
    private final ParentTable parents;
    private final SearchAccount account;

    /** For each slot, one more than the position of its family. */
    private final SlotNumbers positions;

    /** Each family's slot, and its number of matching children. */
    private final Pairs families;

    /** Each family's combined score. Empty if the rule needs no scores. */
    private double[] scores = {};

    ChildTally(ChildSide side, ChildRule rule, long expectedChildren, SearchAccount account) {
        this.rule = rule;
        this.parents = side.parents();
        this.account = account;
        this.positions = SlotNumbers.forMatches(expectedChildren, side.slotLimit(), account);
        this.families = new Pairs(account);
        families.ensureCapacity((int) Math.min(Math.min(expectedChildren, parents.size()), MAX_FIRST_CAPACITY));
    }

    /** Runs a plan into a new tally, and returns what {@link #finish} does. */
    static Pairs fold(InnerQuery.Plan plan, ChildSide side, ChildRule rule, SearchAccount account) throws IOException {
        ChildTally tally = new ChildTally(side, rule, plan.expectedMatches(), account);
        plan.run(tally);
        return tally.finish();
    }

    @Override
    public void accept(Batch children) {
        for (int index = 0; index < children.size; index++) {
            add(children.slots[index], children.scores[index]);
        }
    }

    void add(int slot, float score) {
        int position = positions.get(slot) - 1;
        if (position < 0) {
            addFamily(slot, score);
            return;
        }
        families.incrementValue(position);
        if (rule.needsScores()) {
            scores[position] = rule.combine(scores[position], score);
        }
    }

    /**
     * Ends the tally, and returns the live parents that the rule accepts with their scores, in no order. If the rule
     * accepts parents with no child, those that it rejects are listed too, as {@link #REJECTED}.
     */
    Pairs finish() {
        positions.release(families);
        int kept = 0;
        for (int position = 0; position < families.size(); position++) {
            int children = families.value(position);
            boolean accepted = rule.accepts(children);
            int parent = accepted || rule.accepts(0) ? parents.doc(families.key(position)) : Links.NONE;
            if (parent != Links.NONE) {
                float score = rule.score(rule.needsScores() ? scores[position] : 0, children);
                families.setScored(kept++, parent, accepted ? score : REJECTED);
            }
        }
        families.truncate(kept);
        account.release((long) scores.length * Double.BYTES);
        return families;
    }

    private void addFamily(int slot, float score) {
        int position = families.size();
        families.add(slot, 1);
        positions.set(slot, position + 1);
        if (rule.needsScores()) {
            if (position == scores.length) {
                account.reserve((long) (families.capacity() - position) * Double.BYTES, SlotNumbers.PURPOSE);
                scores = Arrays.copyOf(scores, families.capacity());
            }
            scores[position] = score;
        }
    }
}
