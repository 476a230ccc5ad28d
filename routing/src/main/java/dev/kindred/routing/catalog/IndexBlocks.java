package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.IndexSettings;

/** Refuses what the state and the blocks of an index forbid. */
public final class IndexBlocks {
    private IndexBlocks() {}

    public static void checkRead(IndexMetadata index) {
        checkOpen(index);
        refuseIf(index.settings().getBlockReads(), index, "reads", "read");
    }

    public static void checkDescribe(IndexMetadata index) {
        refuseIf(index.settings().getBlockMetadata(), index, "reads of its definition", "metadata");
    }

    static void checkWrite(IndexMetadata index) {
        checkOpen(index);
        refuseIf(index.settings().getBlockWrites(), index, "writes", "write");
        refuseIf(index.settings().getReadOnly(), index, "writes", "read_only");
        refuseIf(index.settings().getReadOnlyAllowDelete(), index, "writes", "read_only_allow_delete");
    }

    static void checkOpen(IndexMetadata index) {
        if (index.isClosed()) {
            throw new KindredException(ErrorCode.INDEX_CLOSED, "the index [" + index.name() + "] is closed")
                    .inIndex(index.name());
        }
    }

    /** Refuses any change to a blocked index but one to its blocks. */
    static void checkChange(Catalog before, Catalog after) {
        for (IndexMetadata index : before.indices()) {
            IndexSettings settings = index.settings();
            if (!settings.getReadOnly() && !settings.getReadOnlyAllowDelete() && !settings.getBlockMetadata()) {
                continue;
            }
            IndexMetadata next = after.findByUuid(index.uuid()).orElse(null);
            if (next == null || !withoutBlocks(next).equals(withoutBlocks(index))) {
                refuseIf(settings.getReadOnly(), index, "changes", "read_only");
                refuseIf(settings.getBlockMetadata(), index, "changes", "metadata");
                refuseIf(next != null, index, "changes", "read_only_allow_delete");
            }
        }
    }

    private static IndexRecord withoutBlocks(IndexMetadata index) {
        IndexRecord.Builder plain = index.toRecord().toBuilder().clearVersion();
        plain.getDefinitionBuilder()
                .getSettingsBuilder()
                .clearBlockReads()
                .clearBlockWrites()
                .clearBlockMetadata()
                .clearReadOnly()
                .clearReadOnlyAllowDelete();
        return plain.build();
    }

    private static void refuseIf(boolean blocked, IndexMetadata index, String what, String block) {
        if (blocked) {
            throw new KindredException(Failure.newBuilder()
                    .setCode(ErrorCode.FORBIDDEN)
                    .setBlocked(true)
                    .setIndex(index.name())
                    .setReason("the index [" + index.name() + "] refuses " + what + " while [index.blocks." + block
                            + "] is true")
                    .build());
        }
    }
}
