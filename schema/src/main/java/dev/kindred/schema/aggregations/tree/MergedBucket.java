package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBucket;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** What the shards know of the bucket with one key. */
public final class MergedBucket {
    private final List<Value> key;
    private final List<PartialBucket> parts = new ArrayList<>(1);
    private long docCount;

    public MergedBucket(List<Value> key) {
        this.key = key;
    }

    /** Groups the buckets of all shards by key, after {@code adopt} has converted each key to the coordinator's type. */
    public static SortedMap<List<Value>, MergedBucket> byKey(
            List<PartialAggregation> partials, UnaryOperator<List<Value>> adopt, Comparator<List<Value>> order) {
        SortedMap<List<Value>, MergedBucket> buckets = new TreeMap<>(order);
        for (PartialAggregation partial : partials) {
            for (PartialBucket part : partial.getBuckets().getBucketsList()) {
                buckets.computeIfAbsent(adopt.apply(part.getKeyList()), MergedBucket::new)
                        .add(part);
            }
        }
        return buckets;
    }

    /** Merges the bucket at one position, of an aggregation whose buckets the request lists. */
    public static MergedBucket at(int position, List<PartialAggregation> partials) {
        MergedBucket bucket = new MergedBucket(List.of(Values.of(position)));
        partials.forEach(partial -> bucket.add(partial.getBuckets().getBuckets(position)));
        return bucket;
    }

    public List<Value> key() {
        return key;
    }

    public long docCount() {
        return docCount;
    }

    List<PartialBucket> parts() {
        return parts;
    }

    /** The partial results of the aggregation at a position inside this bucket. */
    List<PartialAggregation> partsAt(int position) {
        List<PartialAggregation> partials = new ArrayList<>(parts.size());
        parts.forEach(part -> partials.add(part.getAggregations(position)));
        return partials;
    }

    private void add(PartialBucket part) {
        parts.add(part);
        docCount += part.getDocCount();
    }
}
