package dev.kindred.node.raft;

import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.LogPart;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/** Reads commands again that a member has applied, for a part of its state that missed them. */
public final class Replay {
    /** Takes commands as {@link ReplicatedMachine} does. */
    public interface Sink {
        void apply(ByteString command, LogPosition position) throws IOException;

        void skip(ByteString command, LogPosition position) throws IOException;
    }

    private Replay() {}

    /**
     * @param afterIndex an entry after which no command was half received
     * @param committedIndex decisions to skip are looked for up to here
     * @return the last entry after which no command was half received
     */
    static long run(CommittedLog log, long afterIndex, long appliedIndex, long committedIndex, Sink sink)
            throws IOException {
        Set<LogPosition> skipped = new HashSet<>();
        for (long index = afterIndex + 1; index <= committedIndex && afterIndex < appliedIndex; index++) {
            LogPart part = log.read(index).part();
            if (part != null && part.hasSkip()) {
                skipped.add(LogPosition.of(part.getSkip()));
            }
        }
        Parts parts = new Parts();
        long settledIndex = afterIndex;
        for (long index = afterIndex + 1; index <= appliedIndex; index++) {
            CommittedLog.Entry entry = log.read(index);
            LogPosition position = entry.position();
            ByteString command = parts.add(entry.part(), position.term());
            if (command != null && skipped.contains(position)) {
                sink.skip(command, position);
            } else if (command != null) {
                sink.apply(command, position);
            }
            settledIndex = parts.isEmpty() ? index : settledIndex;
        }
        return settledIndex;
    }
}
