package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.TermsCut;
import dev.kindred.schema.aggregations.tree.BucketPath;
import java.util.List;

/**
 * How many buckets of terms are kept, with defaults filled in.
 *
 * @param shardSize never below {@code size}
 * @param shardMinDocCount never above {@code minDocCount}
 */
public record TermsSizes(int size, int shardSize, long minDocCount, long shardMinDocCount) {
    private static final int DEFAULT_SIZE = 10;
    private static final int SHARD_MARGIN = 10;

    static TermsSizes of(TermsCut cut) {
        int size = cut.hasSize() ? cut.getSize() : DEFAULT_SIZE;
        // Ordered by key, the first terms overall are among the first of each shard, so no margin is needed.
        boolean byKey = orderOf(cut).getFirst().getPath().equals(BucketPath.KEY);
        int shardSize = cut.hasShardSize() ? cut.getShardSize() : byKey ? size : (int) (size * 1.5 + SHARD_MARGIN);
        long minDocCount = cut.hasMinDocCount() ? cut.getMinDocCount() : 1;
        if (size < 1 || shardSize < 1) {
            throw KindredException.illegalArgument("[size] and [shard_size] must be at least 1");
        }
        if (minDocCount < 0 || cut.getShardMinDocCount() < 0) {
            throw KindredException.illegalArgument("[min_doc_count] and [shard_min_doc_count] must not be negative");
        }
        return new TermsSizes(
                size, Math.max(size, shardSize), minDocCount, Math.min(minDocCount, cut.getShardMinDocCount()));
    }

    static List<BucketOrder> orderOf(TermsCut cut) {
        return cut.getOrderCount() > 0
                ? cut.getOrderList()
                : List.of(BucketOrder.newBuilder()
                        .setPath(BucketPath.COUNT)
                        .setDescending(true)
                        .build());
    }
}
