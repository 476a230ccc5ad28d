package dev.kindred.node.master;

import dev.kindred.node.raft.Member;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.routing.roster.Voters;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.time.MonotonicClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Changes who votes among the masters, and who leads them. A change can take long, so it runs beside the rounds. */
final class VoterChanges {
    private static final Logger LOG = LoggerFactory.getLogger(VoterChanges.class);
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

    private final MonotonicClock clock;
    private final RaftGroup<Boolean> group;
    private final Runnable onChanged;
    private final AtomicBoolean busy = new AtomicBoolean();

    VoterChanges(RaftGroup<Boolean> group, Runnable onChanged, MonotonicClock clock) {
        this.clock = clock;
        this.group = group;
        this.onChanged = onChanged;
    }

    /** Starts the change that the state calls for, unless one is under way. */
    void pursue(ClusterState state) {
        List<Member> members = group.committedMembers().orElse(List.of());
        Set<String> voters = members.stream().map(Member::id).collect(Collectors.toSet());
        if (!voters.equals(Set.copyOf(state.cluster().getVoterIdsList()))) {
            return;
        }
        Set<String> next = Voters.next(state);
        if (!next.equals(voters)) {
            Map<String, Member> known = new TreeMap<>();
            members.forEach(member -> known.put(member.id(), member));
            state.nodes().forEach(node -> known.put(node.id(), Member.of(node.profile())));
            known.keySet().retainAll(next);
            run("make the voters " + next, () -> group.setMembers(List.copyOf(known.values())));
        } else if (state.node(state.cluster().getMasterId())
                .filter(self -> self.isAlive() && !self.mayLead())
                .isPresent()) {
            Voters.successor(state)
                    .ifPresent(node ->
                            run("hand over to [" + node.name() + "]", () -> group.transferLeadership(node.id())));
        }
    }

    private void run(String what, Runnable change) {
        if (!busy.compareAndSet(false, true)) {
            return;
        }
        Background.start(() -> {
            try {
                LOG.info("the master will {}", what);
                change.run();
            } catch (KindredException e) {
                LOG.warn("the master could not {}: {}", what, e.reason());
                clock.sleep(RETRY_PAUSE);
            } finally {
                busy.set(false);
            }
            onChanged.run();
        });
    }
}
