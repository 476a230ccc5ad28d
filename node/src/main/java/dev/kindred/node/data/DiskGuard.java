package dev.kindred.node.data;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.ErrorCode;
import java.io.File;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/** Refuses writes while the disk is nearly full, which leaves room for commits, merges and the masters' log. */
final class DiskGuard {
    private static final long MIN_RESERVE_BYTES = 16L << 20;
    private static final long MAX_RESERVE_BYTES = 1L << 30;
    private static final int RESERVE_PERCENT = 5;

    private final LongSupplier totalBytes;
    private final LongSupplier freeBytes;

    DiskGuard(LongSupplier totalBytes, LongSupplier freeBytes) {
        this.totalBytes = totalBytes;
        this.freeBytes = freeBytes;
    }

    static DiskGuard of(Path folder) {
        File file = folder.toFile();
        return new DiskGuard(file::getTotalSpace, file::getUsableSpace);
    }

    static boolean onlyDeletes(WriteBatch batch) {
        return batch.getWritesList().stream().allMatch(write -> write.hasDelete() || write.hasEvict());
    }

    /** Deletes may use half of the reserve, since they are how space is won back. It costs a system call. */
    void check(WriteBatch batch) {
        long free = freeBytes.getAsLong() - batch.getSerializedSize();
        if (free >= MAX_RESERVE_BYTES) {
            return;
        }
        long reserve = Math.clamp(totalBytes.getAsLong() * RESERVE_PERCENT / 100, MIN_RESERVE_BYTES, MAX_RESERVE_BYTES);

        if (free < (onlyDeletes(batch) ? reserve / 2 : reserve)) {
            throw new KindredException(
                    ErrorCode.DISK_FULL,
                    "the disk of the shard's leader is nearly full: " + (Math.max(0, free) >> 20)
                            + " MB are free, and writes resume above " + (reserve >> 20) + " MB");
        }
    }
}
