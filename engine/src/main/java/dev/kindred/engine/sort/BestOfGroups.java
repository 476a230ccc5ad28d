package dev.kindred.engine.sort;

import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.v1.HitTotal;
import dev.kindred.proto.v1.Value;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.FieldComparator;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.LeafFieldComparator;
import org.apache.lucene.search.Pruning;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreCachingWrappingScorer;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.SortField;
import org.jspecify.annotations.Nullable;

/** Keeps the best match of each of the best groups, for {@code collapse}. It holds no more groups than it returns. */
public final class BestOfGroups implements RankingCollector {
    private final HitOrder order;
    private final GroupKeys groupKeys;
    private final int size;
    private final boolean hasAfter;
    private final MaxScore maxScore;
    private final FieldComparator<?>[] comparators;
    private final int[] directions;
    private final Map<Value, Group> byKey = new HashMap<>();
    private final TreeSet<Group> ranked = new TreeSet<>(this::compare);
    private int spareSlot;
    private long total;

    /** A group, and its best document so far, whose sort keys are in a slot of the comparators. */
    private record Group(Value key, int doc, int slot) {}

    /** @param after keep only what sorts strictly after this */
    public BestOfGroups(HitOrder order, GroupKeys groupKeys, int size, @Nullable FieldDoc after) {
        order.reserveFor(2 * size);
        this.order = order;
        this.groupKeys = groupKeys;
        this.size = size;
        this.hasAfter = after != null;
        this.maxScore = new MaxScore(order);
        SortField[] fields = order.sortFields();
        this.comparators = new FieldComparator<?>[fields.length];
        this.directions = new int[fields.length];
        for (int i = 0; i < fields.length; i++) {
            comparators[i] = fields[i].getComparator(size + 1, Pruning.NONE);
            directions[i] = fields[i].getReverse() ? -1 : 1;
            if (after != null) {
                setTop(comparators[i], after.fields[i]);
            }
        }
    }

    @Override
    public ScoreMode scoreMode() {
        return order.needsScores() ? ScoreMode.COMPLETE : ScoreMode.COMPLETE_NO_SCORES;
    }

    @Override
    public LeafCollector getLeafCollector(LeafReaderContext leaf) throws IOException {
        return maxScore.watch(ScoreCachingWrappingScorer.wrap(new SegmentCollector(leaf)));
    }

    @Override
    public Ranking.Builder ranking() {
        List<Group> groups = List.copyOf(ranked);
        Ranking.Builder ranking =
                order.toRanking(groups.stream().map(this::toHit).toArray(ScoreDoc[]::new));
        for (int i = 0; i < groups.size(); i++) {
            ranking.getDocumentsBuilder(i).setGroup(groups.get(i).key());
        }
        return maxScore.addTo(ranking).setTotal(HitTotal.newBuilder().setValue(total));
    }

    private FieldDoc toHit(Group group) {
        Object[] keys = Arrays.stream(comparators)
                .map(comparator -> comparator.value(group.slot()))
                .toArray();
        return new FieldDoc(group.doc(), Float.NaN, keys);
    }

    private int compare(Group left, Group right) {
        for (int i = 0; i < comparators.length; i++) {
            int comparison = directions[i] * comparators[i].compare(left.slot(), right.slot());
            if (comparison != 0) {
                return comparison;
            }
        }
        return Integer.compare(left.doc(), right.doc());
    }

    @SuppressWarnings("unchecked") // the value was parsed by the key that made the comparator
    private static <T> void setTop(FieldComparator<T> comparator, Object value) {
        comparator.setTopValue((T) value);
    }

    private final class SegmentCollector implements LeafCollector {
        private final int docBase;
        private final LeafFieldComparator[] inSegment = new LeafFieldComparator[comparators.length];

        SegmentCollector(LeafReaderContext leaf) throws IOException {
            this.docBase = leaf.docBase;
            for (int i = 0; i < comparators.length; i++) {
                inSegment[i] = comparators[i].getLeafComparator(leaf);
            }
            markWorst();
        }

        @Override
        public void setScorer(Scorable scorer) throws IOException {
            for (LeafFieldComparator comparator : inSegment) {
                comparator.setScorer(scorer);
            }
        }

        @Override
        public void collect(int doc) throws IOException {
            total++;
            if ((hasAfter && directions[0] * inSegment[0].compareTop(doc) >= 0)
                    || (ranked.size() == size && !beatsWorst(doc))) {
                return;
            }
            for (LeafFieldComparator comparator : inSegment) {
                comparator.copy(spareSlot, doc);
            }
            Group candidate = new Group(groupKeys.of(docBase + doc), docBase + doc, spareSlot);
            Group rival = byKey.getOrDefault(candidate.key(), ranked.size() == size ? ranked.last() : null);
            if (rival == null) {
                spareSlot = ranked.size() + 1;
                keep(candidate);
            } else if (compare(candidate, rival) < 0) {
                ranked.remove(rival);
                byKey.remove(rival.key());
                spareSlot = rival.slot();
                keep(candidate);
            }
        }

        private void keep(Group group) throws IOException {
            ranked.add(group);
            byKey.put(group.key(), group);
            markWorst();
        }

        private boolean beatsWorst(int doc) throws IOException {
            for (int i = 0; i < inSegment.length; i++) {
                int comparison = directions[i] * inSegment[i].compareBottom(doc);
                if (comparison != 0) {
                    return comparison > 0;
                }
            }
            return false;
        }

        private void markWorst() throws IOException {
            if (ranked.size() == size) {
                for (LeafFieldComparator comparator : inSegment) {
                    comparator.setBottom(ranked.last().slot());
                }
            }
        }
    }
}
