package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBucket;
import dev.kindred.proto.internal.PartialBuckets;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.tree.BucketKeys;
import dev.kindred.schema.aggregations.tree.BucketOrdering;
import dev.kindred.schema.aggregations.tree.BucketPath;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MergedBucket;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.KeyOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Merges {@code terms} and {@code multi_terms}. Each shard sends only its leading terms, so it also bounds the error. */
final class TermsReducer implements Reducer {

    private static final long UNBOUNDED = -1;

    private final List<FieldValues> sources;
    private final TermsSizes sizes;
    private final boolean showErrors;
    private final BucketOrder firstOrder;
    private final BucketOrdering ordering;
    private final Reducers inside;

    TermsReducer(TermsSpec spec, boolean showErrors, MergeContext context) {
        this.sources = spec.values(context.fields());
        this.sizes = spec.sizes();
        this.showErrors = showErrors;
        this.firstOrder = spec.order().getFirst();
        this.inside = new Reducers(spec.children(), context);
        this.ordering = new BucketOrdering(spec.order(), spec.children());
    }

    @Override
    public AggregationResult.Builder reduce(List<PartialAggregation> parts) {
        List<MergedBucket> candidates =
                ordering.sort(MergedBucket.byKey(parts, this::adopt, KeyOrder::compare).values().stream()
                        .filter(bucket -> bucket.docCount() >= sizes.minDocCount())
                        .toList());
        int kept = Math.min(sizes.size(), candidates.size());
        long otherDocCount = parts.stream()
                        .mapToLong(part -> part.getBuckets().getOtherDocCount())
                        .sum()
                + candidates.stream()
                        .skip(kept)
                        .mapToLong(MergedBucket::docCount)
                        .sum();
        long[] errors =
                parts.stream().mapToLong(part -> errorOf(part.getBuckets())).toArray();
        long error = Arrays.stream(errors).anyMatch(each -> each == UNBOUNDED)
                ? UNBOUNDED
                : Arrays.stream(errors).sum();
        Map<List<Value>, Long> ruledOut = showErrors ? errorsRuledOut(parts, errors) : Map.of();

        BucketList.Builder list = inside.fillAll(candidates.subList(0, kept), bucket -> {
            Bucket.Builder heading = heading(bucket.key());
            if (showErrors) {
                heading.setDocCountErrorUpperBound(
                        error == UNBOUNDED ? UNBOUNDED : error - ruledOut.getOrDefault(bucket.key(), 0L));
            }
            return heading;
        });
        return AggregationResult.newBuilder()
                .setBuckets(list.setSumOtherDocCount(otherDocCount)
                        .setDocCountErrorUpperBound(parts.size() == 1 && error != UNBOUNDED ? 0 : error)
                        .setTermKind(sources.getFirst().kind()));
    }

    /** The most documents that a shard can hold for a term that it did not send. */
    private long errorOf(PartialBuckets shard) {
        if (shard.getBucketsCount() < sizes.shardSize() || firstOrder.getPath().equals(BucketPath.KEY)) {
            return 0;
        }
        if (firstOrder.getPath().equals(BucketPath.COUNT) && firstOrder.getDescending()) {
            return shard.getBucketsList().stream()
                    .mapToLong(PartialBucket::getDocCount)
                    .min()
                    .orElse(0);
        }
        return UNBOUNDED;
    }

    /** For each key, the summed errors of the shards that sent it. Their counts of that key are exact. */
    private Map<List<Value>, Long> errorsRuledOut(List<PartialAggregation> parts, long[] errors) {
        Map<List<Value>, Long> ruledOut = new HashMap<>();
        for (int shard = 0; shard < errors.length; shard++) {
            for (PartialBucket bucket : parts.get(shard).getBuckets().getBucketsList()) {
                ruledOut.merge(adopt(bucket.getKeyList()), errors[shard], Long::sum);
            }
        }
        return ruledOut;
    }

    private List<Value> adopt(List<Value> key) {
        List<Value> adopted = new ArrayList<>(key.size());
        for (int i = 0; i < key.size(); i++) {
            adopted.add(sources.get(i).adopt(key.get(i)));
        }
        return adopted;
    }

    private Bucket.Builder heading(List<Value> key) {
        Bucket.Builder bucket = Bucket.newBuilder();
        if (sources.size() == 1) {
            return bucket.setKey(sources.getFirst().show(key.getFirst()));
        }
        StringJoiner text = new StringJoiner("|");
        for (int i = 0; i < key.size(); i++) {
            BucketKey part = sources.get(i).showAsPart(key.get(i), /* datesAsText= */ true);
            bucket.addKeys(part);
            text.add(BucketKeys.text(part));
        }
        return bucket.setKey(BucketKey.newBuilder().setText(text.toString()));
    }
}
