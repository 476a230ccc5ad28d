package dev.kindred.node.raft;

import dev.kindred.proto.internal.GroupMembersGrpc;
import dev.kindred.proto.internal.MemberProgress;
import dev.kindred.proto.internal.MemberProgressRequest;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import io.grpc.Channel;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Asks the other members of a group how far they have come. */
final class PeerProgress {
    private static final long TIMEOUT_MILLIS = 2_000;

    private final String group;
    private final Function<String, Channel> channels;

    PeerProgress(String group, Function<String, Channel> channels) {
        this.group = group;
        this.channels = channels;
    }

    /** The answers by node id. A member that is closed, out of reach or of the first release gives none. */
    Map<String, MemberProgress> ask(List<String> nodeIds) {
        List<Outcome<MemberProgress>> outcomes = Scatter.each(nodeIds, this::ask);
        Map<String, MemberProgress> answers = new HashMap<>();
        for (int i = 0; i < nodeIds.size(); i++) {
            if (outcomes.get(i) instanceof Outcome.Success<MemberProgress>(MemberProgress answer)) {
                answers.put(nodeIds.get(i), answer);
            }
        }
        return answers;
    }

    /** The members that have applied an entry, the most advanced first. */
    static List<String> past(long index, Map<String, MemberProgress> answers) {
        return answers.entrySet().stream()
                .filter(answer -> answer.getValue().getAppliedIndex() >= index)
                .sorted(Comparator.comparingLong(answer -> -answer.getValue().getAppliedIndex()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private MemberProgress ask(String nodeId) {
        return GroupMembersGrpc.newBlockingStub(channels.apply(nodeId))
                .withDeadlineAfter(TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .progress(MemberProgressRequest.newBuilder().setGroup(group).build());
    }
}
