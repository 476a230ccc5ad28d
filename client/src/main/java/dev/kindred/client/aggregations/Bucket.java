package dev.kindred.client.aggregations;

import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.BucketKey;
import java.util.List;

/** A group of documents, with the results of the aggregations inside it. */
public final class Bucket {
    private final dev.kindred.proto.v1.Bucket bucket;
    private final Codec codec;

    private Bucket(dev.kindred.proto.v1.Bucket bucket, Codec codec) {
        this.bucket = bucket;
        this.codec = codec;
    }

    static Bucket of(AggregationResult result, Codec codec) {
        return new Bucket(result.getBucket(), codec);
    }

    static List<Bucket> listOf(AggregationResult result, Codec codec) {
        return result.getBuckets().getBucketsList().stream()
                .map(bucket -> new Bucket(bucket, codec))
                .toList();
    }

    /** The term, or the start of the interval, as text. Empty for an aggregation that has one bucket. */
    public String key() {
        BucketKey key = bucket.getKey();
        if (key.hasText() || !key.hasValue()) {
            return key.getText();
        }
        return key(String.class);
    }

    /** The key as a number, an enum, a boolean, an {@code Instant} or the like. */
    public <K> K key(Class<K> type) {
        return codec.read(type, bucket.getKey().getValue());
    }

    /** How many documents it holds. */
    public long count() {
        return bucket.getDocCount();
    }

    /** The result of an aggregation inside this bucket. */
    public <R> R get(Aggregation<R> inner) {
        return inner.read(bucket.getAggregationsList(), codec);
    }

    @Override
    public String toString() {
        return "Bucket[key=" + key() + ", count=" + count() + "]";
    }
}
