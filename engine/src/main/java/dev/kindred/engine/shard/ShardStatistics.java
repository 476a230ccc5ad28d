package dev.kindred.engine.shard;

import dev.kindred.proto.v1.StorageStats;

/**
 * The size of one copy, as searches see it.
 *
 * @param documents Lucene documents, so nested objects count
 */
public record ShardStatistics(
        long documents, long deletedDocuments, long storeBytes, int segments, long linkTableBytes) {
    public StorageStats toMessage() {
        return StorageStats.newBuilder()
                .setDocuments(documents)
                .setDeletedDocuments(deletedDocuments)
                .setStoreBytes(storeBytes)
                .setSegments(segments)
                .setLinkTableBytes(linkTableBytes)
                .build();
    }
}
