package dev.kindred.engine.joins.plan;

import com.carrotsearch.hppc.IntHashSet;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import dev.kindred.engine.links.Links;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds, for each of some documents, its children or its parent that match a query. The query runs once for all. */
public final class Relatives {
    private static final String NAME = "inner_hits";

    private Relatives() {}

    public static List<ScoredDocs> childrenOf(
            InnerQuery children, ChildSide side, int[] parentDocs, JoinContext context) throws IOException {
        LinkWalker walker = side.links().walker(side.link());
        int[] slots = new int[parentDocs.length];
        for (int index = 0; index < slots.length; index++) {
            slots[index] = walker.slotOf(parentDocs[index]);
        }
        return matchesBySlot(children, parentDocs, slots, context.account());
    }

    public static List<ScoredDocs> parentsOf(InnerQuery parents, ParentSide side, int[] childDocs, JoinContext context)
            throws IOException {
        int[] slots = new int[childDocs.length];
        Arrays.fill(slots, Links.NONE);
        for (Link link : side.links().linksFrom(side.relation())) {
            LinkWalker walker = side.links().walker(link);
            for (int index = 0; index < slots.length; index++) {
                slots[index] = Math.max(slots[index], walker.parentSlotOf(childDocs[index]));
            }
        }
        return matchesBySlot(parents, childDocs, slots, context.account());
    }

    private static List<ScoredDocs> matchesBySlot(InnerQuery query, int[] docs, int[] slots, SearchAccount account)
            throws IOException {
        IntHashSet wanted = IntHashSet.from(slots);
        Pairs matches = new Pairs(account);
        Pairs positionsBySlot = new Pairs(account);
        InnerQuery.Plan plan = query.plan(List.of(Candidates.Listed.of(docs, account)));
        plan.run(batch -> {
            for (int index = 0; index < batch.size; index++) {
                if (wanted.contains(batch.slots[index])) {
                    positionsBySlot.add(batch.slots[index], matches.size());
                    matches.addScored(batch.docs[index], batch.scores[index]);
                }
            }
        });
        positionsBySlot.sort();
        Pairs grouped = reordered(matches, positionsBySlot, account);
        List<ScoredDocs> result = new ArrayList<>(slots.length);
        for (int slot : slots) {
            int from = positionsBySlot.ceiling(0, grouped.size(), slot);
            result.add(new ScoredDocs(grouped, from, positionsBySlot.ceiling(from, grouped.size(), slot + 1)));
        }
        matches.release();
        positionsBySlot.release();
        plan.recordAs(NAME);
        return result;
    }

    private static Pairs reordered(Pairs pairs, Pairs positions, SearchAccount account) {
        Pairs reordered = new Pairs(account);
        reordered.ensureCapacity(positions.size());
        for (int index = 0; index < positions.size(); index++) {
            reordered.add(pairs.key(positions.value(index)), pairs.value(positions.value(index)));
        }
        return reordered;
    }
}
