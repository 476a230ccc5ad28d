package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.MatchSink;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.joins.plan.InnerQuery;
import dev.kindred.engine.joins.plan.JoinContext;
import dev.kindred.engine.links.ParentTable;
import java.io.IOException;
import java.util.Arrays;

/**
 * Counts and scores the matching children of each parent. Families are listed in the order they are first seen, and
 * {@link SlotPositions} maps a slot to its place in that list. Each step is a loop of its own, with no branch that
 * depends on the data, so that the processor can overlap their cache misses.
 */
final class ChildTally implements MatchSink {
    /** With {@code min_children} 0 every parent matches by default; this score marks one with too many children. */
    static final float REJECTED = Float.NEGATIVE_INFINITY;

    /** The lists are first sized by the estimate of the matches, but no larger than this, as it may be far too high. */
    private static final int MAX_FIRST_CAPACITY = 1 << 18;

    private final ChildRule rule;
    private final ParentTable parents;
    private final SearchAccount account;
    private final SlotPositions positions;
    private final int[] batchPositions = new int[Batch.CAPACITY];

    /** Each family's slot, and its number of matching children. */
    private final Pairs families;

    /** Each family's combined score. Empty if the rule needs no scores. */
    private double[] scores = {};

    ChildTally(ChildSide side, ChildRule rule, long expectedChildren, SearchAccount account) {
        this.rule = rule;
        this.parents = side.parents();
        this.account = account;
        this.positions = SlotPositions.forMatches(expectedChildren, side.slotLimit(), account);
        this.families = new Pairs(account);
        grow((int) Math.min(Math.min(expectedChildren, parents.size()), MAX_FIRST_CAPACITY));
    }

    /** Runs a plan into a new tally. */
    static ChildTally of(InnerQuery.Plan plan, ChildSide side, ChildRule rule, SearchAccount account)
            throws IOException {
        ChildTally tally = new ChildTally(side, rule, plan.expectedMatches(), account);
        plan.run(tally);
        return tally;
    }

    @Override
    public void accept(Batch children) {
        int familyCount = positions.assign(children.slots, children.size, batchPositions);
        if (familyCount > families.capacity()) {
            grow(Math.max(familyCount, 2 * families.capacity()));
        }
        families.resize(familyCount);
        for (int index = 0; index < children.size; index++) {
            families.count(batchPositions[index], children.slots[index]);
        }
        if (rule.needsScores()) {
            rule.combineAll(scores, batchPositions, children.scores, children.size);
        }
    }

    /**
     * Ends the tally, and returns the slots of the live parents that the rule accepts with their scores, in no order.
     * If the rule accepts parents with no child, those that it rejects are listed too, as {@link #REJECTED}.
     */
    Pairs finishAsSlots() {
        positions.release(families);
        boolean listsRejected = rule.accepts(0);
        int kept = 0;
        for (int position = 0; position < families.size(); position++) {
            int slot = families.key(position);
            int children = families.value(position);
            float score = rule.score(rule.needsScores() ? scores[position] : 0, children);
            families.setScored(kept, slot, listsRejected && !rule.accepts(children) ? REJECTED : score);
            kept += parents.count(slot) & (listsRejected ? 1 : rule.countAccepted(children));
        }
        families.resize(kept);
        account.release((long) scores.length * Double.BYTES);
        return families;
    }

    /** Like {@link #finishAsSlots}, with the parents themselves. */
    ScoredDocs finish() {
        Pairs matches = finishAsSlots();
        for (int index = 0; index < matches.size(); index++) {
            matches.setScored(index, parents.doc(matches.key(index)), matches.score(index));
        }
        return ScoredDocs.sorting(matches);
    }

    private void grow(int capacity) {
        families.ensureCapacity(capacity);
        if (rule.needsScores()) {
            int filled = scores.length;
            account.reserve((long) (capacity - filled) * Double.BYTES, JoinContext.PARENTS_PURPOSE);
            scores = Arrays.copyOf(scores, capacity);
            if (rule.neutralScore() != 0) {
                Arrays.fill(scores, filled, capacity, rule.neutralScore());
            }
        }
    }
}
