package dev.kindred.node.raft;

import dev.kindred.proto.internal.LogPart;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;

/** Reads the committed entries that a member has not purged. */
@FunctionalInterface
interface CommittedLog {
    /** @param part null in an entry of Ratis's own */
    record Entry(LogPosition position, @Nullable LogPart part, int bytes) {}

    Entry read(long index) throws IOException;

    static CommittedLog of(RaftLog log) {
        return index -> {
            LogEntryProto entry = log.get(index);
            if (entry == null) {
                throw new IOException("the log has no entry " + index);
            }
            ByteBuffer content = entry.getStateMachineLogEntry().getLogData().asReadOnlyByteBuffer();
            int bytes = content.remaining();
            return new Entry(
                    new LogPosition(entry.getTerm(), index),
                    entry.hasStateMachineLogEntry() ? LogPart.parseFrom(content) : null,
                    bytes);
        };
    }
}
