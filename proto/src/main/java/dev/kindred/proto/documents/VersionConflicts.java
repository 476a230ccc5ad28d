package dev.kindred.proto.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.WriteStamp;
import org.jspecify.annotations.Nullable;

/** The ways in which a write's condition fails, worded as clients of OpenSearch know them. */
public final class VersionConflicts {
    private VersionConflicts() {}

    public static KindredException exists(String id, long version) {
        return conflict(id, "document already exists (current version [" + version + "])");
    }

    /** @param current null if there is no such document */
    public static KindredException changed(String id, WriteStamp required, @Nullable WriteStamp current) {
        return conflict(
                id,
                "required seqNo [" + required.getSeqNo() + "], primary term [" + required.getPrimaryTerm() + "]. "
                        + (current == null
                                ? "but no document was found"
                                : "current document has seqNo [" + current.getSeqNo() + "] and primary term ["
                                        + current.getPrimaryTerm() + "]"));
    }

    /** @param comparison how the current version stands to the one provided, such as "higher than" */
    public static KindredException version(String id, long current, String comparison, long provided) {
        return conflict(
                id, "current version [" + current + "] is " + comparison + " the one provided [" + provided + "]");
    }

    public static KindredException conflict(String id, String cause) {
        return new KindredException(ErrorCode.VERSION_CONFLICT, "[" + id + "]: version conflict, " + cause);
    }
}
