package dev.kindred.schema.aggregations.tree;

import com.google.protobuf.MessageLite;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.util.function.LongConsumer;

/** Bounds the buckets and the heap of the results of one search, on a shard or on the coordinator. Not thread-safe. */
public final class ResultAllowance {
    /** The most buckets that an answer may hold. */
    public static final int MAX_BUCKETS = 65_535;
    /** Higher, since a shard returns more terms than the answer keeps, and does so at each level of nesting. */
    public static final int MAX_SHARD_BUCKETS = 4 * MAX_BUCKETS;

    private static final int MESSAGE_BYTES = 96;
    private static final int HEAP_BYTES_A_WIRE_BYTE = 3;

    private final int maxBuckets;
    private final long maxBytes;
    private final LongConsumer reserve;
    private long buckets;
    private long bytes;

    /** @param reserve takes each part's heap from what all searches share, or throws */
    public ResultAllowance(int maxBuckets, long maxBytes, LongConsumer reserve) {
        this.reserve = reserve;
        this.maxBuckets = maxBuckets;
        this.maxBytes = maxBytes;
    }

    /** Refuses the search if this many more buckets would pass the limit. Call it before making them. */
    public void requireRoomFor(long moreBuckets) {
        if (buckets + moreBuckets > maxBuckets) {
            throw new KindredException(
                    ErrorCode.TOO_MANY_BUCKETS,
                    "the aggregations make too many buckets: the limit is " + MAX_BUCKETS
                            + "; use a wider interval or a smaller size, or page through them with [composite]");
        }
    }

    public void addBuckets(long count) {
        requireRoomFor(count);
        buckets += count;
    }

    /** Counts a metric, or a bucket before its aggregations are added. */
    public void add(MessageLite part) {
        long partBytes = MESSAGE_BYTES + (long) HEAP_BYTES_A_WIRE_BYTE * part.getSerializedSize();
        bytes += partBytes;
        if (bytes > maxBytes) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the results of the aggregations need more than the " + maxBytes / 1024
                            + " KB that they may take; ask for fewer buckets or less in each, or raise the heap");
        }
        reserve.accept(partBytes);
    }

    /** The estimated heap of what was added. */
    public long bytes() {
        return bytes;
    }
}
