package dev.kindred.node.raft;

import com.google.common.hash.Hashing;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.impl.RoleControl;
import org.apache.ratis.server.leader.FollowerInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when a member gives up on its leader, stands for election, or steps down. It goes by {@link NodeLiveness}, so
 * Ratis's own timeouts can be long enough for any load, and serve only as a last resort.
 *
 * <p>A member stands only after a majority has said in a pre-vote that it has no leader either, so one that is alone in
 * its suspicion disturbs nobody.
 */
final class Elections {
    private static final Logger LOG = LoggerFactory.getLogger(Elections.class);

    /** Members stand one after another, this far apart, so that they do not split the vote. */
    private static final Duration TURN = Duration.ofMillis(120);

    /** In a new group the others wait this long, so that the first founder wins. */
    private static final Duration FOUNDERS_LEAD = Duration.ofMillis(1_500);

    private static final Duration PRE_VOTE_TIMEOUT = Duration.ofSeconds(2);

    /** When a follower of the first release gives up on its leader. */
    private static final Duration SHORT_TIMEOUT = Duration.ofMillis(1_300);

    private final MonotonicClock clock;
    private final GroupSpec spec;
    private final RaftServer.Division division;
    private final RoleControl control;
    private final NodeLiveness liveness;
    private final MajorityProbe quorum;
    private final Followers followers;
    private final MemberGuard guard;
    private final Runnable onChange;
    private final Coalescer<Boolean> steps = new Coalescer<>(this::step);
    private volatile @Nullable Followed followed;

    /** @param sinceNanos when this member first saw that it follows the leader in the term */
    private record Followed(RaftPeerId leader, long term, long sinceNanos) {}

    Elections(
            GroupSpec spec,
            RaftServer.Division division,
            NodeLiveness liveness,
            MajorityProbe quorum,
            Followers followers,
            MemberGuard guard,
            Runnable onChange) {
        this.clock = liveness.clock();
        this.spec = spec;
        this.division = division;
        this.control = new RoleControl(division);
        this.liveness = liveness;
        this.quorum = quorum;
        this.followers = followers;
        this.guard = guard;
        this.onChange = onChange;
    }

    /** Starts whatever the liveness of the nodes calls for. It does not block. */
    void review() {
        if (division.getInfo().isLeader() ? !hasMajority() : lostLeader().isPresent() || needsLeader()) {
            steps.request();
        }
    }

    private boolean step() {
        if (division.getInfo().isLeader() && !hasMajority()) {
            LOG.info("This node steps down in group [{}]: a majority of the members is away", spec.name());
            control.stepDown();
        }
        lostLeader().ifPresent(lost -> {
            control.forgetLeader(lost.leader(), lost.term());
            onChange.run();
        });
        campaignWhileNeeded();
        return true;
    }

    private boolean hasMajority() {
        Set<RaftPeerId> present =
                followers.present().stream().map(FollowerInfo::getId).collect(Collectors.toSet());
        return quorum.isMajorityWith(present);
    }

    private Optional<Followed> lostLeader() {
        long term = division.getInfo().getCurrentTerm();
        RaftPeerId leader = division.getInfo().getLeaderId();
        if (leader == null || leader.equals(division.getId())) {
            return Optional.empty();
        }
        Followed current = followed;
        if (current == null || !current.leader().equals(leader) || current.term() != term) {
            current = new Followed(leader, term, clock.nanos());
            followed = current;
        }
        String nodeId = leader.toString();
        boolean lost = liveness.isDown(nodeId)
                || liveness.hasResigned(nodeId, division.getMemberId().getGroupId(), current.sinceNanos())
                || (liveness.hasShortTimeouts(nodeId) && control.leaderSilence().compareTo(SHORT_TIMEOUT) > 0);
        return lost ? Optional.of(current) : Optional.empty();
    }

    private boolean needsLeader() {
        return division.getInfo().getLeaderId() == null
                && division.getInfo().getLifeCycleState().isRunning()
                && !guard.hasHalted()
                && division.getRaftConf().getPeer(division.getId()) != null;
    }

    private void campaignWhileNeeded() {
        if (!needsLeader()) {
            return;
        }
        clock.sleep(waitForTurn());
        CampaignPacing pacing = new CampaignPacing(clock, ThreadLocalRandom.current());
        while (needsLeader()) {
            long term = division.getInfo().getCurrentTerm();
            if (!guard.hasVotedWithin(pacing.electionTime())
                    && !guard.folder().isDiskFull()
                    && Waits.await(quorum.preVote(), PRE_VOTE_TIMEOUT).orElse(false)
                    && !guard.hasVotedWithin(pacing.electionTime())) {
                guard.inTurn(() -> campaign(term));
                pacing.campaigned();
            }
            pacing.pause();
        }
    }

    /** The order differs from group to group, so that a dead node's leaderships are shared out. */
    private Duration waitForTurn() {
        String self = division.getId().toString();
        if (division.getInfo().getCurrentTerm() == 0 && !spec.founders().isEmpty()) {
            return spec.founders().getFirst().id().equals(self)
                    ? Duration.ZERO
                    : FOUNDERS_LEAD.plus(turnAmongLiveMembers(self));
        }
        return turnAmongLiveMembers(self);
    }

    private Duration turnAmongLiveMembers(String self) {
        ToLongFunction<String> rank = nodeId ->
                Hashing.murmur3_128().hashUnencodedChars(spec.name() + nodeId).asLong();
        return TURN.multipliedBy(division.getRaftConf().getAllPeers().stream()
                .map(peer -> peer.getId().toString())
                .filter(nodeId -> !liveness.isDown(nodeId) && rank.applyAsLong(nodeId) < rank.applyAsLong(self))
                .count());
    }

    private void campaign(long term) {
        try {
            control.campaign(term);
            if (division.getInfo().getCurrentTerm() > term) {
                guard.noteVote();
            }
        } catch (IOException | RuntimeException e) {
            LOG.warn("This node could not stand for election in group [{}]: {}", spec.name(), e.toString());
        }
    }
}
