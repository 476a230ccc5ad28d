package dev.kindred.engine.shard;

import dev.kindred.proto.documents.VersionConflicts;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.v1.WriteCondition;
import org.jspecify.annotations.Nullable;

/** The conditions of writes, and the versions that they lead to. */
final class Versions {
    private Versions() {}

    /**
     * The version that a write gives its document. It fails with {@code VERSION_CONFLICT} if its condition does not hold.
     *
     * @param current null if the document does not exist
     * @param deletedVersion the version at which it was recently deleted, or -1
     */
    static long next(ShardWrite write, @Nullable DocumentState current, long deletedVersion) {
        String id = write.getId();
        if (current != null && write.getIndex().getCreateOnly()) {
            throw VersionConflicts.exists(id, current.version());
        }
        long last = current == null ? deletedVersion : current.version();
        if (write.hasMoved()) {
            last = Math.max(last, write.getMoved().getVersion());
        }
        WriteCondition condition = write.getCondition();
        return switch (condition.getKindCase()) {
            case KIND_NOT_SET -> after(last);
            case LAST_WRITE -> {
                if (current == null || !current.stamp().equals(condition.getLastWrite())) {
                    throw VersionConflicts.changed(
                            id, condition.getLastWrite(), current == null ? null : current.stamp());
                }
                yield after(last);
            }
            case EXTERNAL_VERSION -> {
                if (last >= condition.getExternalVersion()) {
                    throw VersionConflicts.version(id, last, "higher or equal to", condition.getExternalVersion());
                }
                yield condition.getExternalVersion();
            }
            case EXTERNAL_VERSION_OR_EQUAL -> {
                if (last > condition.getExternalVersionOrEqual()) {
                    throw VersionConflicts.version(id, last, "higher than", condition.getExternalVersionOrEqual());
                }
                yield condition.getExternalVersionOrEqual();
            }
        };
    }

    /** The highest version, which only an external one can reach, stays as it is, so the document can still be written. */
    private static long after(long last) {
        return last == Long.MAX_VALUE ? last : Math.max(last, 0) + 1;
    }
}
