package dev.kindred.node.raft;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.LogPart;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.time.BoundedWait;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.lucene.util.IOUtils;
import org.apache.ratis.proto.RaftProtos.CommitInfoProto;
import org.apache.ratis.protocol.RaftClientAsynchronousProtocol;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.exceptions.ResourceUnavailableException;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.impl.RoleControl;
import org.apache.ratis.server.raftlog.RaftLog;
import org.jspecify.annotations.Nullable;

/** One run of a group's member on this node, from opening its files to closing them. */
final class Replica<R> {

    /** Writes wait while a transfer is tried. */
    static final Duration TRANSFER_TIMEOUT = Duration.ofMillis(1_300);

    private static final Duration SLOW_CLOSE = Duration.ofSeconds(1);

    private static final Duration LEADERSHIP_CHECK_INTERVAL = Duration.ofMillis(100);

    /** Several seconds, since a busy disk can be slow to sync. */
    private static final int MAX_TICKS_UNSAVED = 6;

    private final String name;
    private final RatisServer server;
    private final RaftServer.Division division;
    private final RatisMachine ratisMachine;
    private final Applier<R> applier;
    private final MajorityProbe quorum;
    private final NodeLiveness liveness;
    private final Followers followers;
    private final Elections elections;
    private final Compactor compactor;
    private final MemberGuard guard;
    private final StallDetector stallDetector = new StallDetector();
    private final Runnable onChange;
    private final AtomicLong proposalIds = new AtomicLong(new SecureRandom().nextLong());
    /** Keeps the parts of a command together in the log. */
    private final ReentrantLock appending = new ReentrantLock();

    private volatile @Nullable String stall;
    private long lastSavedTerm;
    private int ticksUnsaved;

    Replica(RatisServer server, NodeLiveness liveness, GroupSpec spec, Applier<R> applier, Runnable onChange)
            throws IOException {
        GroupFolder folder = GroupFolder.of(spec);
        this.name = spec.name();
        this.server = server;
        this.applier = applier;
        this.ratisMachine = new RatisMachine(applier, folder, onChange);
        this.division = server.add(folder, spec.founders(), ratisMachine);
        ratisMachine.opened(log());
        this.liveness = liveness;
        this.quorum = new MajorityProbe(division, server, liveness);
        this.followers = new Followers(division, new RoleControl(division), liveness, quorum);
        this.compactor = new Compactor(division, applier, folder.segments(), server::logBudget);
        this.guard = new MemberGuard(folder, division, ratisMachine, followers::greet, liveness.clock());
        this.elections = new Elections(spec, division, liveness, quorum, followers, guard, onChange);
        this.onChange = onChange;
        server.admit(guard);
    }

    Applier<R> applier() {
        return applier;
    }

    Compactor compactor() {
        return compactor;
    }

    RatisMachine ratisMachine() {
        return ratisMachine;
    }

    DivisionInfo info() {
        return division.getInfo();
    }

    RaftConfiguration configuration() {
        return division.getRaftConf();
    }

    RaftLog log() {
        return division.getRaftLog();
    }

    boolean isLeader() {
        return info().isLeaderReady()
                && info().isAlive()
                && applier.fault() == null
                && applier.heldBack().isEmpty();
    }

    boolean isAlone() {
        Collection<RaftPeer> members = configuration().getAllPeers();
        return members.size() == 1 && members.iterator().next().getId().equals(division.getId());
    }

    /** Why the member, although it runs, has stopped advancing. */
    Optional<String> stall() {
        return applier.failedEntry()
                .map(entry -> "cannot apply entry " + entry.index() + "; its node's log has the cause")
                .or(() -> Optional.ofNullable(stall));
    }

    /** The other members, old and new. */
    List<String> peerIds() {
        return configuration().getAllPeers().stream()
                .map(RaftPeer::getId)
                .filter(id -> !id.equals(division.getId()))
                .map(RaftPeerId::toString)
                .toList();
    }

    /** @param rebuilds how often the member's state has been replaced */
    GroupStatus status(int rebuilds) {
        long committed = log().getLastCommittedIndex();
        long slowest = division.getCommitInfos().stream()
                .filter(info -> configuration()
                                .getPeer(RaftPeerId.valueOf(info.getServer().getId()))
                        != null)
                .mapToLong(info -> info.getCommitIndex())
                .min()
                .orElse(committed);
        return new GroupStatus(
                name,
                isLeader(),
                info().getCurrentTerm(),
                Math.max(0, committed - applier.appliedIndex()),
                isLeader() ? Math.max(0, committed - slowest) : 0,
                stall().isPresent(),
                rebuilds);
    }

    /** Why this run is over, if it is. */
    @Nullable
    Throwable fault() {
        Throwable fault = applier.fault();
        boolean running = info().isAlive() && log().isOpened();
        return fault != null || running
                ? fault
                : new IOException("the member stopped, because it has been removed or its log has failed");
    }

    boolean needsTending() {
        return fault() != null
                || ratisMachine.hasNotice()
                || applier.failedEntry().isPresent()
                || compactor.isDue();
    }

    /** Acts on what is known of the other members' nodes. It does not block. */
    void review() {
        elections.review();
        followers.review();
    }

    /** Keeps the other members' nodes watched. */
    void watchPeers() {
        configuration()
                .getAllPeers()
                .forEach(peer -> liveness.watch(PeerAddresses.instance().toMember(peer)));
    }

    /** Looks for what no event tells of. It sends nothing while the group is well, and does not block. */
    void tick() {
        watchPeers();
        review();
        detectStall();
        if (info().getLeaderId() == null) {
            checkTermIsSaved();
        }
    }

    CompletableFuture<R> propose(ByteString command) {
        long id = proposalIds.incrementAndGet();
        CompletableFuture<R> result = applier.expect(id);
        List<LogPart> parts = Parts.split(id, command);
        appending.lock();
        try {
            for (int i = 0; i < parts.size() && !result.isDone(); i++) {
                append(parts.get(i), i == parts.size() - 1);
            }
        } catch (IOException | RuntimeException e) {
            applier.abandon(id, () -> refusal(e));
        } finally {
            appending.unlock();
        }
        return result;
    }

    /** Logs the decision to skip an entry, and waits for that to succeed or fail. */
    void proposeSkip(LogPosition entry) throws IOException {
        Waits.await(submit(RatisRequests.write(division, Parts.skip(entry))), RatisConfig.REQUEST_TIMEOUT);
    }

    /** Returns the commit index, as of a moment after the call began at which no later leader existed. */
    long confirmLeadership() {
        long term = info().getCurrentTerm();
        boolean ready = isLeader();
        long commitIndex = log().getLastCommittedIndex();
        if (!ready || !(isAlone() || isConfirmed(term)) || info().getCurrentTerm() != term) {
            throw refusal(null);
        }
        return commitIndex;
    }

    Optional<Long> commitBound(Duration timeout) {
        return Waits.await(quorum.commitBound(), timeout).flatMap(bound -> bound);
    }

    void announceCommits() {
        followers.announceCommits();
    }

    CompletableFuture<RaftClientReply> setMembers(List<Member> members) throws IOException {
        return division.getRaftServer().setConfigurationAsync(RatisRequests.setMembers(division, members));
    }

    CompletableFuture<RaftClientReply> transferLeadership(String nodeId) throws IOException {
        return division.getRaftServer()
                .transferLeadershipAsync(RatisRequests.transfer(division, nodeId, TRANSFER_TIMEOUT));
    }

    /** The voting followers that are there, the most advanced first. */
    List<String> successors() {
        return followers.present().stream()
                .filter(follower -> configuration().getPeer(follower.getId()) != null
                        && !liveness.isDown(follower.getId().toString()))
                .map(follower -> Map.entry(follower.getId().toString(), follower.getMatchIndex()))
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .map(Map.Entry::getKey)
                .toList();
    }

    /** @param compact whether to take a last snapshot and purge the log, so that the next start has little to read */
    void close(boolean compact) throws IOException {
        boolean worthwhile = compact && fault() == null && applier.backlog().bytes() > 0;
        IOUtils.close(worthwhile ? compactor::compact : null, this::stop, applier::close);
    }

    /** A slow answer is waited for, since a leader whose followers are gone steps down. */
    private boolean isConfirmed(long term) {
        CompletableFuture<Boolean> confirmed = quorum.confirmTerm(term);
        while (Waits.await(confirmed, LEADERSHIP_CHECK_INTERVAL).isEmpty()) {
            BoundedWait.checkCaller();
            if (!isLeader()) {
                return false;
            }
        }
        return confirmed.join();
    }

    /** By way of the server, each request would be handed to another thread and waited for. */
    private CompletableFuture<RaftClientReply> submit(RaftClientRequest request) throws IOException {
        return ((RaftClientAsynchronousProtocol) division).submitClientRequestAsync(request);
    }

    private void stop() throws IOException {
        applier.halt();
        Background.start(() -> ratisMachine.hurryLogWriter(log()));
        CountDownLatch removed = new CountDownLatch(1);
        Background.start(() -> stopApplyingUntil(removed));
        try {
            server.remove(division.getMemberId().getGroupId());
        } finally {
            removed.countDown();
        }
        ratisMachine.awaitLogWriter();
    }

    /** If Ratis's applier fails while a close waits for it, as on a log that has failed, it spins until it is stopped again. */
    private void stopApplyingUntil(CountDownLatch removed) {
        FutureTask<Boolean> attempt = null;
        while (!Uninterruptibles.awaitUninterruptibly(removed, SLOW_CLOSE)) {
            if (attempt != null) {
                attempt.cancel(true);
            }
            attempt = new FutureTask<>(() -> {
                new RoleControl(division).stopApplying();
                return true;
            });
            Background.start(attempt);
        }
    }

    private void detectStall() {
        long committed = log().getLastCommittedIndex();
        long expected = info().isLeader()
                ? log().getNextIndex() - 1
                : division.getCommitInfos().stream()
                        .mapToLong(CommitInfoProto::getCommitIndex)
                        .reduce(committed, Math::max);
        String found = stallDetector
                .observe(new StallDetector.Sample(
                        liveness.clock().nanos(),
                        info().getLeaderId() != null,
                        applier.appliedIndex(),
                        committed,
                        expected))
                .orElse(null);
        if (!Objects.equals(found, stall)) {
            stall = found;
            onChange.run();
        }
    }

    /** A candidate that fails to save its new term, as on a full disk, never stands again unless it is restarted. */
    private void checkTermIsSaved() {
        try {
            long savedTerm = log().loadMetadata().getTerm();
            ticksUnsaved = savedTerm < info().getCurrentTerm() && savedTerm == lastSavedTerm ? ticksUnsaved + 1 : 0;
            lastSavedTerm = savedTerm;
            if (ticksUnsaved > MAX_TICKS_UNSAVED) {
                throw new IOException("the member could not save its term and vote");
            }
        } catch (IOException e) {
            applier.fail(e);
        }
    }

    /** Returns once the part has its place in the log. */
    private void append(LogPart part, boolean last) throws IOException {
        long id = part.getProposalId();
        var unused = submit(RatisRequests.write(division, part)).whenComplete((reply, failure) -> {
            // Ratis answers after applying, so a proposal that still waits after its last part was cut short.
            if (last || failure != null || !reply.isSuccess()) {
                applier.abandon(id, () -> refusal(failure != null ? failure : reply.getException()));
            }
        });
    }

    private KindredException refusal(@Nullable Throwable cause) {
        if (cause != null && Throwables.getRootCause(cause) instanceof ResourceUnavailableException) {
            return new KindredException(ErrorCode.OVERLOADED, "too many writes are waiting for [" + name + "]", cause);
        }
        return new KindredException(
                ErrorCode.NOT_LEADER, "node [" + division.getId() + "] does not lead [" + name + "]", cause);
    }
}
