package dev.kindred.routing.catalog;

import com.google.common.hash.Hashing;
import com.google.common.math.IntMath;
import dev.kindred.proto.v1.IndexSettings;
import java.math.RoundingMode;

/**
 * Maps a routing to a shard exactly as OpenSearch does, so that a copied index keeps every document's shard.
 *
 * @param hashSpace a multiple of the shard count; each shard owns an equal run of it
 */
record ShardHash(int shardCount, int hashSpace) {
    private static final int LOG2_DEFAULT_SPACE = 10;

    static ShardHash of(IndexSettings settings) {
        int shards = settings.hasNumberOfShards() ? settings.getNumberOfShards() : 1;
        if (settings.hasNumberOfRoutingShards()) {
            return new ShardHash(shards, settings.getNumberOfRoutingShards());
        }
        int doublings = Math.max(1, LOG2_DEFAULT_SPACE - IntMath.log2(shards, RoundingMode.CEILING));
        return new ShardHash(shards, shards << doublings);
    }

    int shardOf(String routing) {
        if (shardCount == 1) {
            return 0;
        }
        int hash = Hashing.murmur3_32_fixed().hashUnencodedChars(routing).asInt();
        return Math.floorMod(hash, hashSpace) / (hashSpace / shardCount);
    }
}
