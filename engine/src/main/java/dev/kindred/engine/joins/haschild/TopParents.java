package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.MatchSink;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.plan.InnerQuery;
import dev.kindred.engine.joins.plan.JoinContext;
import dev.kindred.engine.links.Links;
import dev.kindred.engine.links.ParentTable;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/** Finds the best hits of a search whose whole query is one has_child, without putting its matches in order. */
final class TopParents implements MatchSink {
    /** Counting in a bit set pays if at least one slot in this many may match. */
    private static final int MAX_SLOTS_PER_MATCH = 1024;

    private final ParentTable parents;
    private final BestDocs best;
    private final FixedBitSet counted;
    private final int countUpTo;
    private int count;

    private TopParents(HasChildQuery query, int size, int countUpTo) {
        SearchAccount account = query.context().account();
        int slotLimit = query.side.slotLimit();
        account.reserve(slotLimit / Byte.SIZE, JoinContext.PARENTS_PURPOSE);
        this.parents = query.side.parents();
        this.best = new BestDocs(size, account);
        this.counted = new FixedBitSet(slotLimit);
        this.countUpTo = countUpTo;
    }

    /** Returns null if many parents match with equal scores: a collector is then faster, as it stops after the first. */
    static @Nullable TopDocs search(IndexSearcher searcher, HasChildQuery query, float boost, int size, int countUpTo)
            throws IOException {
        // A boost could round different scores to one, and so change which of them wins the tie.
        boolean canSkip = query.rule.isBestChildOnly() && boost == 1 && size > 0;
        ChildRule rule = size == 0 ? query.rule.withoutScores() : query.rule;
        ScoreMode scoreMode = rule.needsScores() ? ScoreMode.COMPLETE : ScoreMode.COMPLETE_NO_SCORES;
        InnerQuery children = new InnerQuery(
                searcher,
                query.inner(),
                canSkip && countUpTo < Integer.MAX_VALUE ? ScoreMode.TOP_SCORES : scoreMode,
                query.side,
                query.context());
        if (ParentBits.suits(rule, children.cost(), query.side)) {
            return null;
        }
        InnerQuery.Plan plan = children.plan(query.candidates());
        TopDocs top = canSkip && plan.expectedMatches() > query.side.slotLimit() / MAX_SLOTS_PER_MATCH
                ? new TopParents(query, size, countUpTo).byBestChild(plan)
                : byTally(query, rule, plan, boost, size);
        plan.recordAs(HasChildQuery.NAME);
        return top;
    }

    @Override
    public void accept(Batch children) {
        for (int index = 0; index < children.size && count <= countUpTo; index++) {
            int slot = children.slots[index];
            if (!counted.getAndSet(slot)) {
                count += parents.count(slot);
            }
        }
        for (int index = 0; index < children.size; index++) {
            if (children.scores[index] >= best.minCompetitiveScore()) {
                int parent = parents.doc(children.slots[index]);
                if (parent != Links.NONE) {
                    best.offer(parent, children.scores[index]);
                }
            }
        }
    }

    /** A child can change the page only if it scores as well as the last of the best parents. */
    @Override
    public float minCompetitiveScore() {
        return best.minCompetitiveScore();
    }

    @Override
    public boolean countsEveryMatch() {
        return count <= countUpTo;
    }

    private TopDocs byBestChild(InnerQuery.Plan plan) throws IOException {
        plan.run(this);
        TotalHits.Relation relation =
                count > countUpTo ? TotalHits.Relation.GREATER_THAN_OR_EQUAL_TO : TotalHits.Relation.EQUAL_TO;
        return topDocs(new TotalHits(count, relation), best);
    }

    private static TopDocs byTally(HasChildQuery query, ChildRule rule, InnerQuery.Plan plan, float boost, int size)
            throws IOException {
        Pairs slots =
                ChildTally.of(plan, query.side, rule, query.context().account()).finishAsSlots();
        ParentTable parents = query.side.parents();
        BestDocs best = new BestDocs(size, query.context().account());
        for (int index = 0; index < slots.size(); index++) {
            float score = slots.score(index) * boost;
            if (score >= best.minCompetitiveScore()) {
                best.offer(parents.doc(slots.key(index)), score);
            }
        }
        TotalHits total = new TotalHits(slots.size(), TotalHits.Relation.EQUAL_TO);
        slots.release();
        return topDocs(total, best);
    }

    private static TopDocs topDocs(TotalHits total, BestDocs best) {
        Pairs pairs = best.finish();
        ScoreDoc[] hits = new ScoreDoc[pairs.size()];
        Arrays.setAll(hits, index -> new ScoreDoc(pairs.key(index), pairs.score(index)));
        pairs.release();
        return new TopDocs(total, hits);
    }
}
