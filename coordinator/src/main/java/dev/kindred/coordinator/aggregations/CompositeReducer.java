package dev.kindred.coordinator.aggregations;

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
import dev.kindred.schema.aggregations.KeyOrder;
import dev.kindred.schema.aggregations.KeyedValues;
import dev.kindred.schema.aggregations.Requests;
import dev.kindred.schema.values.Values;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Merges one page of a {@code composite} aggregation. */
final class CompositeReducer implements Reducer {
    private final CompositeAggregation request;
    private final List<KeyedValues> sources;
    private final Reducers inside;

    CompositeReducer(Aggregation aggregation, MergeContext context) {
        this.request = aggregation.getComposite();
        checkSources(request.getSourcesList());
        this.sources = request.getSourcesList().stream()
                .map(source -> KeyedValues.of(source, context.schemas(), context.nowMillis()))
                .toList();
        if (Requests.sizeOf(request) < 1) {
            throw KindredException.illegalArgument("[size] must be at least 1");
        }
        context.allowance().requireRoomFor(Requests.sizeOf(request));
        if (request.getAfterCount() > 0) {
            checkAfter();
        }
        this.inside = new Reducers(aggregation.getAggregationsList(), context);
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        List<MergedBucket> page =
                MergedBucket.byKey(parts, this::adopt, KeyOrder.compositeOrder(request.getSourcesList()))
                        .values()
                        .stream()
                        .limit(Requests.sizeOf(request))
                        .toList();
        BucketList.Builder list = inside.fillAll(page, this::heading);
        if (!page.isEmpty()) {
            Bucket.Builder last = heading(page.getLast());
            for (int i = 0; i < sources.size(); i++) {
                list.putAfterKey(request.getSources(i).getName(), BucketKeys.shown(last.getKeys(i)));
            }
        }
        return AggregationResult.newBuilder().setBuckets(list);
    }

    private List<Value> adopt(List<Value> key) {
        return IntStream.range(0, key.size())
                .mapToObj(i -> sources.get(i).adopt(key.get(i)))
                .toList();
    }

    private Bucket.Builder heading(MergedBucket merged) {
        Bucket.Builder bucket = Bucket.newBuilder();
        for (int i = 0; i < sources.size(); i++) {
            bucket.addKeys(sources.get(i).values().showAsPart(merged.key().get(i), /* datesAsText= */ false));
        }
        return bucket;
    }

    private void checkAfter() {
        for (CompositeSource source : request.getSourcesList()) {
            if (request.getAfterCount() != sources.size() || !request.containsAfter(source.getName())) {
                throw KindredException.illegalArgument(
                        "[after] must have exactly one value for each source, by its name");
            }
            if (Values.isNull(request.getAfterOrThrow(source.getName())) && !source.getMissingBucket()) {
                throw KindredException.illegalArgument(
                        "[after] is null for " + Values.quote(source.getName()) + ", which has no [missing_bucket]");
            }
        }
    }

    private static void checkSources(List<CompositeSource> sources) {
        if (sources.isEmpty() || sources.size() > TermsReducer.MAX_SOURCES) {
            throw KindredException.illegalArgument(
                    "[sources] must list from 1 to " + TermsReducer.MAX_SOURCES + " sources");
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
