package dev.kindred.node.master;

import com.google.common.collect.Lists;
import dev.kindred.node.membership.DataFolder;
import dev.kindred.node.membership.Discovery;
import dev.kindred.node.membership.Membership;
import dev.kindred.node.membership.Pulse;
import dev.kindred.node.raft.GroupSpec;
import dev.kindred.node.raft.Member;
import dev.kindred.node.raft.RaftGroup;
import dev.kindred.node.raft.RaftHost;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.runtime.time.MonotonicClock;
import io.grpc.BindableService;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A master: it forms or joins the masters' Raft group, and leads the cluster whenever that group elects it. */
public final class MasterRole implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MasterRole.class);
    private static final Duration REVIEW_INTERVAL = Duration.ofMillis(100);

    /** Used while the group has a leader. It can be long, since a change of leader starts a review at once. */
    private static final Duration SETTLED_REVIEW_INTERVAL = Duration.ofSeconds(1);

    private final MonotonicClock clock;
    private final Membership membership;
    private final NodeProfile self;
    private final DataFolder folder;
    private final RaftHost host;
    private final MasterMachine machine = new MasterMachine();
    private final MasterService service;
    private final Pulse pulse = new Pulse("master-role", this::reviewPause, this::review);
    private volatile @Nullable RaftGroup<Boolean> group;
    private volatile @Nullable Leadership leadership;
    private String lastComplaint = "";

    public MasterRole(Membership membership, RaftHost host, MonotonicClock clock) {
        this.clock = clock;
        this.service = new MasterService(this::leadership, clock);
        this.membership = membership;
        this.self = membership.self();
        this.folder = membership.folder();
        this.host = host;
    }

    /** The internal service that a master serves. */
    public BindableService service() {
        return service;
    }

    /** Returns at once; the group opens in the background. It does not need {@link Membership} to have started. */
    public void start() {
        if (membership.discovery().listed().isEmpty()
                && !folder.identity().getHasMasterLog()
                && folder.identity().getMastersCount() > 0) {
            throw KindredException.illegalArgument("the data folder " + folder.path()
                    + " belongs to a cluster whose masters are other nodes. Give their addresses with --masters");
        }
        folder.identity().getMastersList().forEach(master -> host.learnAddress(Member.of(master)));
        pulse.start();
    }

    /** Hands the leadership to another master, if this node has it and there is one, and leaves the group. */
    @Override
    public void close() {
        pulse.close();
        RaftGroup<Boolean> open = group;
        if (open != null) {
            open.handOver();
        }
        resign();
        if (open != null) {
            open.close();
        }
    }

    private Optional<Leadership> leadership() {
        return Optional.ofNullable(leadership).filter(Leadership::isCurrent);
    }

    private Duration reviewPause() {
        RaftGroup<Boolean> open = group;
        boolean settled = open != null
                && open.leaderId()
                        .filter(leader ->
                                !leader.equals(self.getId()) || leadership().isPresent())
                        .isPresent();
        return settled ? SETTLED_REVIEW_INTERVAL : REVIEW_INTERVAL;
    }

    private void review() {
        learnAddresses();
        RaftGroup<Boolean> open = group != null ? group : openGroup();
        if (open == null) {
            return;
        }
        if (leadership().isEmpty()) {
            resign();
            if (open.isLeader()) {
                Leadership term =
                        new Leadership(self.getId(), folder.identity().getClusterUuid(), open, machine, clock);
                leadership = term;
                term.start();
            }
        }
        membership.setMasterProblem(
                open.damage().isPresent()
                        ? ""
                        : open.stall()
                                .or(() -> open.failure().map(fault -> "cannot open its log: " + fault))
                                .orElse(""));
        open.damage().ifPresent(damage -> recover(open, damage));
    }

    /** Takes addresses from greetings too, since the state cannot record a new one until a majority has connected. */
    private void learnAddresses() {
        Map<String, NodeProfile> masters = new HashMap<>();
        membership.view().current().nodes().forEach(node -> masters.put(node.id(), node.profile()));
        for (HelloResponse answer : membership.discovery().answers().values()) {
            masters.merge(
                    answer.getProfile().getId(),
                    answer.getProfile(),
                    (stated, told) -> told.getIncarnation() > stated.getIncarnation() ? told : stated);
        }
        masters.values().stream()
                .filter(node -> ClusterMember.of(node).isMaster())
                .forEach(master -> host.learnAddress(Member.of(master)));
    }

    private @Nullable RaftGroup<Boolean> openGroup() {
        if (folder.identity().getHasMasterLog()) {
            return open(List.of(), true);
        }
        Discovery discovery = membership.discovery();
        Formation formation = Formation.decide(
                        self, folder.identity(), discovery.listed(), discovery.answers(), discovery.mayFoundCluster())
                .orElse(null);
        if (formation == null) {
            Formation.disagreement(discovery.listed(), discovery.answers()).ifPresent(this::complain);
            return null;
        }
        // One write, so that no other master sees this node bound to a cluster whose founders it cannot name.
        folder.update(identity ->
                identity.getClusterUuid().isEmpty() || identity.getClusterUuid().equals(formation.clusterUuid())
                        ? identity.setClusterUuid(formation.clusterUuid())
                                .clearFounders()
                                .addAllFounders(formation.founders())
                        : identity);
        if (folder.identity().getFoundersCount() == 0) {
            return null;
        }
        return open(formation.isFounder(self) ? Lists.transform(formation.founders(), Member::of) : List.of(), false);
    }

    private RaftGroup<Boolean> open(List<Member> founders, boolean mustExist) {
        GroupSpec spec = new GroupSpec(
                "masters-" + folder.identity().getClusterUuid(), folder.masterPath(), List.copyOf(founders), mustExist);
        RaftGroup<Boolean> opened = host.open(spec, machine, pulse::wake);
        group = opened;
        folder.update(identity -> identity.setHasMasterLog(true));
        return opened;
    }

    /** A master whose log is damaged may have forgotten its votes, so it starts afresh only once it is no longer a voter. */
    private void recover(RaftGroup<Boolean> damaged, String damage) {
        if (folder.identity().getMastersCount() == 0) {
            membership.fail(new KindredException(
                    ErrorCode.INTERNAL,
                    "the cluster state in " + folder.masterPath() + " is damaged, and no other master has it: "
                            + damage));
            return;
        }
        complain("this master's log is damaged, and will be fetched from the others: " + damage);
        membership.setMasterLogDamaged(true);
        ClusterState state = membership.view().current();
        if (state.node(self.getId())
                        .filter(node -> node.record().getMasterLogDamaged())
                        .isPresent()
                && !state.cluster().getVoterIdsList().contains(self.getId())) {
            damaged.abandon();
            group = null;
            try {
                IOUtils.rm(folder.masterPath());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            open(List.of(), false);
            membership.setMasterLogDamaged(false);
        }
    }

    private void resign() {
        Leadership ended = leadership;
        leadership = null;
        if (ended != null) {
            ended.close();
        }
    }

    private void complain(String problem) {
        if (!problem.equals(lastComplaint)) {
            lastComplaint = problem;
            LOG.warn(problem);
        }
    }
}
