package dev.kindred.node.data;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.ErrorCode;

/**
 * Refuses writes before a shard nears the 2^31 documents that Lucene can number. Lucene's own refusal comes when an
 * entry is applied, and counts deleted documents until they are merged away, so copies would disagree about it.
 */
final class DocumentCeiling {
    /** The rest is room for the writes under way, and for copies that have merged less than the leader. */
    static final long MAX_DOCUMENTS = 1_500_000_000;

    private DocumentCeiling() {}

    /** @param heldDocuments with the nested and the deleted ones */
    static void check(long heldDocuments, WriteBatch batch) {
        if (heldDocuments >= MAX_DOCUMENTS && !DiskGuard.onlyDeletes(batch)) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the shard holds " + MAX_DOCUMENTS
                            + " documents, counting nested and deleted ones, which is the limit;"
                            + " delete and force a merge, or reindex into more shards");
        }
    }
}
