package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.proto.v1.CompositeAggregation;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.MissingBucketOrder;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.BucketKeys;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MergedBucket;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.tree.SingleBucketSpec;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.aggregations.values.KeyedValues;
import dev.kindred.schema.values.Values;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** {@code composite}: one page of all the combinations of the values of its sources. */
public final class CompositeSpec extends MultiBucketSpec {
    private static final int DEFAULT_SIZE = 10;

    private final CompositeAggregation options;

    public CompositeSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
        this.options = request.getComposite();
    }

    public CompositeAggregation options() {
        return options;
    }

    public int size() {
        return options.hasSize() ? options.getSize() : DEFAULT_SIZE;
    }

    @Override
    public void checkPlace(List<AggregationSpec> enclosing) {
        requireThatIt(
                enclosing.stream().allMatch(SingleBucketSpec.class::isInstance),
                "is [composite], so it cannot be inside an aggregation with many buckets");
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        checkSources(options.getSourcesList());
        List<KeyedValues> sources = options.getSourcesList().stream()
                .map(source -> KeyedValues.of(source, context.fields()))
                .toList();
        require(size() >= 1, "[size] must be at least 1");
        context.allowance().requireRoomFor(size());
        if (options.getAfterCount() > 0) {
            checkAfter();
        }
        Reducers inside = new Reducers(children(), context);
        return parts -> merge(parts, sources, inside);
    }

    private AggregationResult.Builder merge(
            List<PartialAggregation> parts, List<KeyedValues> sources, Reducers inside) {
        List<MergedBucket> page = MergedBucket.byKey(
                        parts, key -> adopt(key, sources), KeyOrder.compositeOrder(options.getSourcesList()))
                .values()
                .stream()
                .limit(size())
                .toList();
        BucketList.Builder list = inside.fillAll(page, bucket -> heading(bucket, sources));
        if (!page.isEmpty()) {
            Bucket.Builder last = heading(page.getLast(), sources);
            for (int i = 0; i < sources.size(); i++) {
                list.putAfterKey(options.getSources(i).getName(), BucketKeys.shown(last.getKeys(i)));
            }
        }
        return AggregationResult.newBuilder().setBuckets(list);
    }

    private static List<Value> adopt(List<Value> key, List<KeyedValues> sources) {
        return IntStream.range(0, key.size())
                .mapToObj(i -> sources.get(i).adopt(key.get(i)))
                .toList();
    }

    private static Bucket.Builder heading(MergedBucket merged, List<KeyedValues> sources) {
        Bucket.Builder bucket = Bucket.newBuilder();
        for (int i = 0; i < sources.size(); i++) {
            bucket.addKeys(sources.get(i).values().showAsPart(merged.key().get(i), /* datesAsText= */ false));
        }
        return bucket;
    }

    private void checkAfter() {
        for (CompositeSource source : options.getSourcesList()) {
            if (options.getAfterCount() != options.getSourcesCount() || !options.containsAfter(source.getName())) {
                throw KindredException.illegalArgument(
                        "[after] must have exactly one value for each source, by its name");
            }
            if (Values.isNull(options.getAfterOrThrow(source.getName())) && !source.getMissingBucket()) {
                throw KindredException.illegalArgument(
                        "[after] is null for " + Values.quote(source.getName()) + ", which has no [missing_bucket]");
            }
        }
    }

    private static void checkSources(List<CompositeSource> sources) {
        if (sources.isEmpty() || sources.size() > TermsSpec.MAX_SOURCES) {
            throw KindredException.illegalArgument(
                    "[sources] must list from 1 to " + TermsSpec.MAX_SOURCES + " sources");
        }
        Set<String> names = new HashSet<>();
        for (CompositeSource source : sources) {
            String name = Values.quote(source.getName());
            if (!names.add(source.getName())) {
                throw KindredException.illegalArgument("two sources are named " + name);
            }
            if (source.getHistogram().hasOptions() || source.getDateHistogram().hasOptions()) {
                throw KindredException.unsupported("[options] in the source " + name);
            }
            if (source.getMissingOrder() != MissingBucketOrder.MISSING_BUCKET_ORDER_LOWEST
                    && !source.getMissingBucket()) {
                throw KindredException.illegalArgument(
                        "the source " + name + " has a [missing_order] but no [missing_bucket]");
            }
        }
    }
}
