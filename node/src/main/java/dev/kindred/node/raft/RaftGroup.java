package dev.kindred.node.raft;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.MemberProgress;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.time.BoundedWait;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftConfiguration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's place in one Raft group. The handle stays valid while the member restarts after a fault or installs a
 * snapshot; meanwhile it is nobody's leader, and knows no members.
 *
 * @param <R> what applying a command gives to the node that submitted it
 */
public final class RaftGroup<R> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RaftGroup.class);
    private static final Duration TRANSFER_TIMEOUT = Replica.TRANSFER_TIMEOUT.multipliedBy(2);

    private static final Duration MEMBER_CHECK_INTERVAL = Duration.ofMillis(100);

    private final String name;
    private final ReplicatedMachine<R> machine;
    private final Supervisor<R> supervisor;
    private final Runnable onClosed;

    RaftGroup(String name, ReplicatedMachine<R> machine, Supervisor<R> supervisor, Runnable onClosed) {
        this.name = name;
        this.machine = machine;
        this.supervisor = supervisor;
        this.onClosed = onClosed;
    }

    /**
     * Logs a command of any size, and waits until a majority has synced it and this node has applied it.
     *
     * @throws KindredException {@code NOT_LEADER} if this node is not the leader, or stopped being it. In the second
     *     case the command may still be applied, so the machine must recognise a retry
     */
    public R submit(ByteString command) {
        return Waits.await(propose(command));
    }

    /** Like {@link #submit}, but returns as soon as the command has its place in the log. */
    public CompletableFuture<R> propose(ByteString command) {
        return running().propose(command);
    }

    /** Waits until this node has applied every command that any leader acknowledged before the call. Only a leader can. */
    public void barrier() {
        Replica<R> replica = running();
        if (!Waits.await(replica.applier().whenApplied(replica.confirmLeadership()))) {
            throw closed();
        }
    }

    /** Throws {@code NOT_LEADER} unless a majority confirms that no later leader existed when the call began. */
    public void confirmLeadership() {
        running().confirmLeadership();
    }

    /** An index that covers every entry committed before the call. It needs a majority, but no leader. */
    public Optional<Long> commitBound(Duration timeout) {
        return running().commitBound(timeout);
    }

    /** Tells the followers what is committed now. Otherwise they learn it with the next entry, or within a second. */
    public void announceCommits() {
        running().announceCommits();
    }

    /** Whether this node applied an entry in time. */
    public boolean awaitApplied(long index, Duration timeout) {
        return Waits.await(running().applier().whenApplied(index), timeout).orElse(false);
    }

    public long appliedIndex() {
        return running().applier().appliedIndex();
    }

    /** Whether this node leads, and has applied all that earlier leaders committed. It may have been replaced unawares. */
    public boolean isLeader() {
        return read(Replica::isLeader, false);
    }

    /** False while the member closes or restarts. */
    public boolean isRunning() {
        return supervisor.replica() != null;
    }

    /** Whether this node is the group's only member. */
    public boolean isAlone() {
        return read(Replica::isAlone, false);
    }

    public long term() {
        return read(replica -> replica.info().getCurrentTerm(), 0L);
    }

    /** The leader that this node follows, or itself from the moment that it has won an election. */
    public Optional<String> leaderId() {
        return read(
                replica -> Optional.ofNullable(replica.info().getLeaderId()).map(RaftPeerId::toString),
                Optional.empty());
    }

    /** The voting members. During a change, both the old and the new. */
    public List<Member> members() {
        return read(replica -> membersOf(replica.configuration()), List.of());
    }

    /** How many of the {@link #members} are a majority. */
    public int majority() {
        return read(replica -> replica.configuration().getAllPeers().size(), 0) / 2 + 1;
    }

    /** The members, if no change of them is in the log uncommitted. */
    public Optional<List<Member>> committedMembers() {
        return read(
                replica -> {
                    RaftConfiguration configuration = replica.configuration();
                    boolean settled = configuration.getPreviousPeers().isEmpty()
                            && configuration.getLogEntryIndex() <= replica.log().getLastCommittedIndex();
                    return settled ? Optional.of(membersOf(configuration)) : Optional.empty();
                },
                Optional.empty());
    }

    /**
     * Changes the members, and waits until that is committed. A new member must have opened the group, and is sent the
     * state before it votes, so this may take long. Add one at a time, and hand over before removing the leader.
     *
     * @throws KindredException {@code NOT_LEADER} if the change failed and is worth another attempt
     */
    public void setMembers(List<Member> members) {
        try {
            Replica<R> replica = running();
            CompletableFuture<RaftClientReply> change = replica.setMembers(members);
            while (Waits.await(change, MEMBER_CHECK_INTERVAL).isEmpty()) {
                BoundedWait.checkCaller();
                replica.review();
            }
            RaftClientReply reply = change.join();
            if (!reply.isSuccess()) {
                throw reply.getException();
            }
        } catch (IOException | RuntimeException e) {
            String reason = "the members of [" + name + "] were not changed: "
                    + Throwables.getRootCause(e).getMessage();
            throw new KindredException(ErrorCode.NOT_LEADER, reason, e);
        }
    }

    /** Hands the leadership to a member, unless that member is silent. Writes are refused for the moment that it takes. */
    public boolean transferLeadership(String nodeId) {
        try {
            Replica<R> replica = running();
            return replica.successors().contains(nodeId)
                    && Waits.await(replica.transferLeadership(nodeId), TRANSFER_TIMEOUT)
                            .map(RaftClientReply::isSuccess)
                            .orElse(false);
        } catch (IOException | RuntimeException e) {
            LOG.debug("Group [{}] was not handed to node [{}]", name, nodeId, e);
            return false;
        }
    }

    /** Hands the leadership to any member that will take it. Returns whether this node is now rid of it. */
    public boolean handOver() {
        return handOver(nodeId -> true);
    }

    /** Like {@link #handOver()}, among some of the members. */
    public boolean handOver(Predicate<String> eligible) {
        for (String successor : read(Replica::successors, List.<String>of())) {
            if (eligible.test(successor) && transferLeadership(successor)) {
                return true;
            }
        }
        return !isLeader();
    }

    /** Takes a snapshot now, and purges the log that no member needs. */
    public void snapshot() {
        try {
            running().compactor().compact();
        } catch (IOException e) {
            throw unavailable(e);
        }
    }

    /** Starts to bring back one part of the state. The caller closes it. */
    public PartRepair repairPart() {
        return new PartRepair(running(), supervisor.fetcher(), supervisor::countRebuild);
    }

    /** Reports a fault that the machine met outside the log, with the same effect as if applying had thrown it. */
    public void fail(IOException fault) {
        Replica<R> replica = supervisor.replica();
        if (replica != null) {
            replica.applier().fail(fault);
        }
    }

    /** Why this member stays closed: its log is damaged or gone, or its state is damaged and it has no peer. */
    public Optional<String> damage() {
        return Optional.ofNullable(supervisor.damage());
    }

    /** The {@link #damage}, or else a fault that has kept this member closed for a while, although it is still retried. */
    public Optional<String> failure() {
        return damage().or(() -> Optional.ofNullable(supervisor.lastingFault()));
    }

    /** Why this member, although it runs, has stopped advancing. The words follow its name: "hears no leader". */
    public Optional<String> stall() {
        return read(Replica::stall, Optional.empty());
    }

    /** Stops the member after a last snapshot. Its files stay. */
    @Override
    public void close() {
        supervisor.close(true);
        onClosed.run();
    }

    /** Stops the member without a last snapshot, for a caller that is about to delete its files. */
    public void abandon() {
        supervisor.close(false);
        onClosed.run();
    }

    Optional<GroupStatus> status() {
        return Optional.ofNullable(supervisor.replica()).map(replica -> replica.status(supervisor.rebuilds()));
    }

    MemberProgress progress() {
        Applier<R> applier = running().applier();
        if (applier.hasHalted()) {
            throw closed();
        }
        MemberProgress.Builder progress = MemberProgress.newBuilder().setAppliedIndex(applier.wholeIndex());
        applier.failedEntry().ifPresent(entry -> progress.setFailed(entry.toRef()));
        return progress.build();
    }

    void tick() {
        supervisor.tick();
    }

    void review() {
        supervisor.review();
    }

    /** Takes a snapshot, and holds it and the log after it while it is being sent. */
    void sendSnapshot(String part, SnapshotSender.Transfer transfer) {
        Replica<R> replica = running();
        Closeable hold = replica.compactor().holdLogForPeer();
        try (hold) {
            if (replica.applier().heldBack().isEmpty()) {
                Waits.await(replica.applier().whenApplied(replica.log().getLastCommittedIndex()));
            }
            if (part.isEmpty()) {
                replica.applier().takeSnapshot();
            }
            try (PinnedSnapshot snapshot =
                    part.isEmpty() ? machine.pinSnapshot() : machine.pinPart(part, replica.applier()::takeSnapshot)) {
                transfer.send(snapshot, supervisor.folder().storedConfiguration());
            }
        } catch (DamageException e) {
            replica.applier().fail(e);
            throw unavailable(e);
        } catch (IOException e) {
            throw unavailable(e);
        }
    }

    private Replica<R> running() {
        Replica<R> replica = supervisor.replica();
        if (replica == null) {
            throw closed();
        }
        return replica;
    }

    private <T> T read(Function<Replica<R>, T> reader, T whileClosed) {
        Replica<R> replica = supervisor.replica();
        return replica == null ? whileClosed : reader.apply(replica);
    }

    private static List<Member> membersOf(RaftConfiguration configuration) {
        return configuration.getAllPeers().stream()
                .map(PeerAddresses.instance()::toMember)
                .sorted(Comparator.comparing(Member::id))
                .toList();
    }

    private KindredException closed() {
        return new KindredException(ErrorCode.NOT_LEADER, "[" + name + "] is not open on this node");
    }

    private KindredException unavailable(IOException cause) {
        return new KindredException(
                ErrorCode.SHARD_UNAVAILABLE, "[" + name + "] cannot give a snapshot: " + cause.getMessage(), cause);
    }
}
