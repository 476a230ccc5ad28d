package dev.kindred.node.raft;

import com.google.protobuf.ByteString;
import dev.kindred.node.files.Formats;
import dev.kindred.proto.internal.LogPart;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.FeatureLevels;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts a command into log entries, and puts it together again as they are applied. */
final class Parts {
    private static final int COMMAND_FORMAT = FeatureLevels.INITIAL;
    private static final int SKIP_FORMAT = Feature.CHECKED_COPIES.level();

    private final List<ByteString> received = new ArrayList<>();
    private long proposalId;
    private long term;

    /** An empty command gives one entry, which carries nothing. */
    static List<LogPart> split(long proposalId, ByteString command) {
        int count = Math.ceilDiv(command.size(), RatisConfig.PART_BYTES);
        List<LogPart> parts = new ArrayList<>(count);
        for (int number = 0; number < Math.max(count, 1); number++) {
            int start = number * RatisConfig.PART_BYTES;
            parts.add(LogPart.newBuilder()
                    .setFormat(COMMAND_FORMAT)
                    .setProposalId(proposalId)
                    .setNumber(number)
                    .setCount(count)
                    .setContent(command.substring(start, Math.min(command.size(), start + RatisConfig.PART_BYTES)))
                    .build());
        }
        return parts;
    }

    /** The entry of a {@link SkipDecision}. */
    static LogPart skip(LogPosition skipped) {
        return LogPart.newBuilder()
                .setFormat(SKIP_FORMAT)
                .setSkip(skipped.toRef())
                .build();
    }

    /**
     * Takes the next entry, and returns the command that it completes. A command that was cut short is dropped.
     *
     * @param part null in an entry of Ratis's own
     */
    @Nullable
    ByteString add(@Nullable LogPart part, long entryTerm) throws IOException {
        enterTerm(entryTerm);
        if (part == null) {
            return null;
        }
        Formats.requireKnown("the log", part.getFormat(), SKIP_FORMAT);

        if (part.getProposalId() != proposalId || part.getNumber() != received.size()) {
            received.clear();
            proposalId = part.getProposalId();
        }
        if (part.getNumber() != received.size() || part.getCount() == 0) {
            return null;
        }
        received.add(part.getContent());
        if (received.size() < part.getCount()) {
            return null;
        }
        ByteString command = ByteString.copyFrom(received);
        received.clear();
        return command;
    }

    /** A command never outlives the term in which it began. */
    private void enterTerm(long entryTerm) {
        if (entryTerm != term) {
            term = entryTerm;
            received.clear();
        }
    }

    /** Whether no command is half received, so that a snapshot taken here misses nothing. */
    boolean isEmpty() {
        return received.isEmpty();
    }
}
