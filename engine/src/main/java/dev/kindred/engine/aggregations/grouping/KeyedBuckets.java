package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.BucketCounts;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.DocumentSet;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBuckets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.IntroSelector;

/** Groups each owner's documents by key. All buckets are counted, but sub-aggregations run only in those chosen. */
final class KeyedBuckets {
    private final Workspace workspace;
    private final int ownerCount;
    private final KeySource keys;
    private final BucketTable table;
    private final BucketCounts bucketCounts;

    /** Buckets grouped by owner: those of one lie from its start to that of the next. */
    static final class Choice {
        private final int[] buckets;
        private final int[] starts;

        private Choice(int[] buckets, int[] starts) {
            this.buckets = buckets;
            this.starts = starts;
        }
    }

    KeyedBuckets(Buckets owners, KeySource keys, BucketTable table, boolean membersNeeded, Workspace workspace)
            throws IOException {
        this.workspace = workspace;
        this.ownerCount = owners.count();
        this.keys = keys;
        this.table = table;
        this.bucketCounts = count(owners.members(), membersNeeded);
    }

    /** A segment whose documents all match is counted from the index, if the keys allow it. */
    private BucketCounts count(Members owners, boolean membersNeeded) throws IOException {
        Members.Split byKey = table.splitBy(keys);
        if (owners instanceof DocumentSet matches) {
            BucketCounts counts = new BucketCounts(owners.split(byKey), workspace);
            List<LeafReaderContext> uncounted = new ArrayList<>();
            for (LeafReaderContext segment : workspace.segments()) {
                if (!matches.isWhole(segment)
                        || !keys.countAll(segment, (key, docs) -> counts.add(table.bucketOf(0, key), docs))) {
                    uncounted.add(segment);
                }
            }
            if (uncounted.size() < workspace.segments().size()) {
                counts.count(matches.in(uncounted).split(byKey));
                return counts;
            }
        }
        return BucketCounts.of(owners.split(byKey), membersNeeded, workspace);
    }

    int docCountOf(int bucket) {
        return bucketCounts.countOf(bucket);
    }

    int compareKeys(int left, int right) {
        return keys.compare(table.keyOf(left), table.keyOf(right));
    }

    Buckets all() {
        return bucketCounts.all(table.size());
    }

    /** The buckets whose count of documents passes a test. */
    Choice withDocCount(IntPredicate wanted) {
        int[] starts = workspace.newInts(ownerCount + 2L);
        for (int bucket = 0; bucket < table.size(); bucket++) {
            if (wanted.test(docCountOf(bucket))) {
                starts[table.ownerOf(bucket) + 2]++;
            }
        }
        for (int i = 1; i < starts.length; i++) {
            starts[i] += starts[i - 1];
        }
        int[] buckets = workspace.newInts(starts[ownerCount + 1]);
        for (int bucket = 0; bucket < table.size(); bucket++) {
            if (wanted.test(docCountOf(bucket))) {
                buckets[starts[table.ownerOf(bucket) + 1]++] = bucket;
            }
        }
        return new Choice(buckets, starts);
    }

    boolean exceeds(Choice choice, int limit) {
        return IntStream.range(0, ownerCount)
                .anyMatch(owner -> choice.starts[owner + 1] - choice.starts[owner] > limit);
    }

    /** Keeps, in no order, the first buckets of each owner. It takes linear time. */
    Choice best(Choice candidates, int limit, IntBinaryOperator order) {
        int[] buckets = candidates.buckets;
        int[] starts = workspace.newInts(ownerCount + 1L);
        BucketSelector selector = new BucketSelector(buckets, order, workspace);
        for (int owner = 0; owner < ownerCount; owner++) {
            int from = candidates.starts[owner];
            int count = candidates.starts[owner + 1] - from;
            if (count > limit) {
                selector.select(from, from + count, from + limit);
            }
            System.arraycopy(buckets, from, buckets, starts[owner], Math.min(count, limit));
            starts[owner + 1] = starts[owner] + Math.min(count, limit);
        }
        return new Choice(buckets, starts);
    }

    /** Runs the aggregations inside the chosen buckets. */
    Aggregator.Partials fill(Choice choice, SubAggregators inside) throws IOException {
        workspace.addBuckets(choice.starts[ownerCount]);
        int[] chosen = Arrays.copyOf(choice.buckets, choice.starts[ownerCount]);
        SubAggregators.Contents contents = inside.aggregate(bucketCounts.only(chosen, table.size()));
        bucketCounts.forget();
        long[] totals = workspace.newLongs(ownerCount);
        for (int bucket = 0; bucket < table.size(); bucket++) {
            totals[table.ownerOf(bucket)] += docCountOf(bucket);
        }
        return owner -> {
            PartialBuckets.Builder partial = PartialBuckets.newBuilder();
            long others = totals[owner];
            for (int i = choice.starts[owner]; i < choice.starts[owner + 1]; i++) {
                partial.addBuckets(contents.toPartial(i, keys.describe(table.keyOf(chosen[i])), docCountOf(chosen[i])));
                others -= docCountOf(chosen[i]);
            }
            return PartialAggregation.newBuilder()
                    .setBuckets(partial.setOtherDocCount(others))
                    .build();
        };
    }

    private static final class BucketSelector extends IntroSelector {
        private final int[] buckets;
        private final IntBinaryOperator order;
        private final Workspace workspace;
        private int pivot;

        BucketSelector(int[] buckets, IntBinaryOperator order, Workspace workspace) {
            this.buckets = buckets;
            this.order = order;
            this.workspace = workspace;
        }

        @Override
        protected void setPivot(int index) {
            pivot = buckets[index];
        }

        @Override
        protected int comparePivot(int index) {
            workspace.step();
            return order.applyAsInt(pivot, buckets[index]);
        }

        @Override
        protected void swap(int left, int right) {
            int bucket = buckets[left];
            buckets[left] = buckets[right];
            buckets[right] = bucket;
        }
    }
}
