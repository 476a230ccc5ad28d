package dev.kindred.proto.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;

/** Bounds on writes and reads by id. They hold over gRPC and REST alike. */
public final class DocumentLimits {
    public static final int MAX_BULK_WRITES = 200_000;
    public static final int MAX_MULTI_GETS = 100_000;

    /** For an id, a parent's id and a routing, in UTF-8. */
    public static final int MAX_ID_BYTES = 512;

    /** All the sources in one answer. */
    private static final long MAX_RETURNED_SOURCE_BYTES = 64L << 20;

    private DocumentLimits() {}

    public static void checkBulkSize(int writes) {
        if (writes > MAX_BULK_WRITES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a bulk may hold at most " + MAX_BULK_WRITES + " actions; split it");
        }
    }

    public static void checkReturnedSources(long bytes) {
        if (bytes > MAX_RETURNED_SOURCE_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the sources asked for exceed " + (MAX_RETURNED_SOURCE_BYTES >> 20)
                            + " MB; ask for fewer documents at a time");
        }
    }
}
