package dev.kindred.node.raft;

import dev.kindred.proto.internal.LogPart;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads the committed entries that follow a member's last snapshot. */
@FunctionalInterface
interface CommittedLog {
    /** @param part null in an entry of Ratis's own */
    record Entry(LogPosition position, @Nullable LogPart part, int bytes) {}

    Entry read(long index) throws IOException;
}
