package dev.kindred.node.raft;

import dev.kindred.proto.internal.LogPart;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;

/**
 * An entry that tells every member to skip an earlier one.
 *
 * @param at where the decision stands in the log
 */
record SkipDecision(LogPosition skipped, LogPosition at) {
    /** No decision is longer, so the rest of a log need not be parsed to find them. */
    private static final int MAX_ENTRY_BYTES = 128;

    /** @param serialized an entry as Ratis stores it */
    static Optional<SkipDecision> inEntry(ByteBuffer serialized) throws IOException {
        if (serialized.remaining() > MAX_ENTRY_BYTES) {
            return Optional.empty();
        }
        LogEntryProto entry = LogEntryProto.parseFrom(serialized);
        LogPart part =
                LogPart.parseFrom(entry.getStateMachineLogEntry().getLogData().asReadOnlyByteBuffer());
        return part.hasSkip()
                ? Optional.of(new SkipDecision(
                        LogPosition.of(part.getSkip()), new LogPosition(entry.getTerm(), entry.getIndex())))
                : Optional.empty();
    }

    /** Whether a committed entry shows that this decision has come, or never will. */
    boolean isSettledBy(LogPosition committed) {
        return committed.index() >= at.index() || committed.term() > at.term();
    }
}
