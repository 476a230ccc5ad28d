package dev.kindred.engine.joins;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.links.ParentTable;
import java.io.IOException;

/** Folds matching children up to their parents. A parent's count and score share one cell, and so one cache miss. */
final class ChildTally implements MatchSink {
    /** Stands for the score of a parent with too many children, where parents match unless they are listed. */
    static final float REJECTED = Float.NEGATIVE_INFINITY;

    private static final long ONE_CHILD = 1L << Integer.SIZE;

    private final ChildRule rule;
    private final ParentTable parents;
    private final SlotCells cells;
    private final Pairs touchedSlots;

    ChildTally(ChildSide side, ChildRule rule, long expectedChildren, SearchAccount account) {
        this.rule = rule;
        this.parents = side.links().parents(side.link().parent());
        this.cells = SlotCells.forMatches(expectedChildren, side.slotLimit(), account);
        this.touchedSlots = new Pairs(account);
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
        long cell = cells.get(slot);
        float combined = score;
        if (cell == 0) {
            touchedSlots.add(slot, 0);
        } else {
            combined = rule.combine(combinedScore(cell), score);
        }
        cells.set(slot, (cell & -ONE_CHILD) + ONE_CHILD + Integer.toUnsignedLong(Float.floatToRawIntBits(combined)));
    }

    /**
     * Ends the tally, and returns the live parents that the rule accepts with their scores, in no order. If the rule
     * accepts parents with no child, those that it rejects are listed too, as {@link #REJECTED}.
     */
    Pairs finish() {
        Pairs result = touchedSlots;
        int kept = 0;
        for (int index = 0; index < touchedSlots.size(); index++) {
            int slot = touchedSlots.key(index);
            long cell = cells.drain(slot);
            int children = (int) (cell >>> Integer.SIZE);
            boolean accepted = rule.accepts(children);
            int parent = accepted || rule.accepts(0) ? parents.doc(slot) : Links.NONE;
            if (parent != Links.NONE) {
                result.setScored(kept++, parent, accepted ? rule.score(combinedScore(cell), children) : REJECTED);
            }
        }
        result.truncate(kept);
        cells.release();
        return result;
    }

    private static float combinedScore(long cell) {
        return Float.intBitsToFloat((int) cell);
    }
}
