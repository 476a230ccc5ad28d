package dev.kindred.engine.aggregations.grouping;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.DocumentFilter;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialBucket;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.schema.aggregations.AggregationSpecs;
import dev.kindred.schema.aggregations.buckets.TermsSizes;
import dev.kindred.schema.aggregations.buckets.TermsSpec;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.BucketPath;
import dev.kindred.schema.aggregations.values.KeyOrder;
import java.io.IOException;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.Bits;

/**
 * The {@code terms} and {@code multi_terms} aggregations. Of the aggregations inside, only one that the order names runs
 * for every term; the others run in the buckets that are kept.
 */
public final class TermsAggregator implements Aggregator {
    private static final int BOXED_KEY_BYTES = 40;

    private final TermsSpec spec;
    private final Level level;
    private final Workspace workspace;
    private final TermsSizes sizes;
    private final List<BucketOrder> orders;
    private final KeySource keys;
    private final SubAggregators inside;

    public TermsAggregator(TermsSpec spec, Level level) {
        this.spec = spec;
        this.level = level;
        this.workspace = level.workspace();
        this.sizes = spec.sizes();
        this.orders = spec.order();
        TermFilter filter = new TermFilter(spec.filter());
        this.keys = spec.values(workspace.fields()).stream()
                .map(values -> KeySource.of(new ValuesSource(values, workspace), filter, workspace))
                .reduce((head, tail) -> new TupleKeys(head, tail, workspace))
                .orElseThrow();
        this.inside = new SubAggregators(spec, level);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        BucketTable table = BucketTable.of(owners.count(), keys, workspace);
        boolean withEmpty = sizes.minDocCount() == 0;
        keys.prepare(withEmpty ? new Buckets(1, workspace.maxDoc(), this::visitLiveDocuments) : owners);
        KeyedBuckets buckets = new KeyedBuckets(owners, keys, table, inside.readDocuments(), workspace);
        if (withEmpty) {
            addEmptyBuckets(table, owners.count());
        }
        long minDocCount = withEmpty ? 0 : Math.max(1, sizes.shardMinDocCount());
        KeyedBuckets.Choice choice = buckets.withDocCount(count -> count >= minDocCount);
        if (buckets.exceeds(choice, sizes.shardSize())) {
            choice = buckets.best(choice, sizes.shardSize(), orderOf(buckets));
        }
        return buckets.fill(choice, inside);
    }

    private IntBinaryOperator orderOf(KeyedBuckets buckets) throws IOException {
        IntBinaryOperator order = buckets::compareKeys;
        for (BucketOrder criterion : orders.reversed()) {
            IntBinaryOperator first = orderOf(criterion, buckets);
            IntBinaryOperator then = order;
            order = (left, right) -> {
                int outcome = first.applyAsInt(left, right);
                return outcome != 0 ? outcome : then.applyAsInt(left, right);
            };
        }
        return order;
    }

    private IntBinaryOperator orderOf(BucketOrder criterion, KeyedBuckets buckets) throws IOException {
        int sign = criterion.getDescending() ? -1 : 1;
        if (criterion.getPath().equals(BucketPath.KEY)) {
            return (left, right) -> sign * Integer.signum(buckets.compareKeys(left, right));
        }
        BucketPath path = BucketPath.resolveOrder(criterion.getPath(), spec.children());
        if (path.isOwnCount()) {
            return (left, right) -> sign * Integer.signum(buckets.docCountOf(left) - buckets.docCountOf(right));
        }
        double[] numbers = measure(path, criterion.getPath(), buckets.all());
        return (left, right) -> KeyOrder.compareNumbers(numbers[left], numbers[right], criterion.getDescending());
    }

    /** Runs only the aggregations on a path, for the number that it leads to in each bucket. */
    private double[] measure(BucketPath path, String text, Buckets buckets) throws IOException {
        double[] numbers = workspace.newDoubles(buckets.count());
        AggregationSpec pruned = AggregationSpecs.of(path.pruned());
        BucketPath within = BucketPath.resolveOrder(text, List.of(pruned));
        workspace.provisionally(() -> {
            Partials partials = level.aggregatorOf(pruned).aggregate(buckets);
            for (int bucket = 0; bucket < numbers.length; bucket++) {
                workspace.step();
                numbers[bucket] = within.readPartial(List.of(PartialBucket.newBuilder()
                        .addAggregations(partials.of(bucket))
                        .build()));
            }
        });
        return numbers;
    }

    /**
     * Gives each owner empty buckets for terms that it lacks. Such buckets tie in everything but their keys, so only the
     * lowest and the highest few can be kept.
     */
    private void addEmptyBuckets(BucketTable table, int ownerCount) throws IOException {
        BucketTable known = BucketTable.of(1, keys, workspace);
        visitLiveDocuments(segment -> known.splitBy(keys).open(segment, (doc, bucket) -> {}));
        workspace.requireRoomForBuckets((long) ownerCount * Math.min(known.size(), sizes.shardSize()));
        workspace.reserve((long) known.size() * BOXED_KEY_BYTES);
        List<Long> sorted = IntStream.range(0, known.size())
                .mapToObj(known::keyOf)
                .sorted(keys::compare)
                .toList();
        for (int owner = 0; owner < ownerCount; owner++) {
            for (List<Long> fromOneEnd : List.of(sorted, sorted.reversed())) {
                int before = table.size();
                for (int i = 0;
                        i < fromOneEnd.size() && (ownerCount == 1 || table.size() - before < sizes.shardSize());
                        i++) {
                    workspace.step();
                    table.bucketOf(owner, fromOneEnd.get(i));
                }
            }
        }
    }

    private void visitLiveDocuments(Members.Visitor visitor) throws IOException {
        Members live = each -> {
            for (LeafReaderContext segment : workspace.segments()) {
                Members.Sink sink = each.open(segment);
                Bits liveDocs = segment.reader().getLiveDocs();
                for (int doc = 0, end = segment.reader().maxDoc(); doc < end; doc++) {
                    workspace.step();
                    if (liveDocs == null || liveDocs.get(doc)) {
                        sink.accept(doc, 0);
                    }
                }
            }
        };
        Query joinFilter = workspace.compiler().joinFilter();
        boolean filtered = joinFilter != null && level.nestedPath().isEmpty();
        (filtered ? new DocumentFilter(requireNonNull(joinFilter), workspace).keep(live, workspace.maxDoc()) : live)
                .visit(visitor);
    }
}
