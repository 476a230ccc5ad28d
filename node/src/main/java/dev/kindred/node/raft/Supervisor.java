package dev.kindred.node.raft;

import dev.kindred.proto.internal.MemberProgress;
import dev.kindred.runtime.threads.Background;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.lucene.util.IOUtils;
import org.apache.ratis.protocol.RaftPeerId;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a group's member running: opens it, compacts its log, restarts it after a fault, and gives it a peer's
 * snapshot when it is too far behind or its state is damaged.
 *
 * <p>A snapshot is installed by closing the member, swapping the folder and opening it again. That is also how a crash
 * in the middle is recovered from, and the member keeps its log and its vote throughout.
 */
final class Supervisor<R> {
    private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
    private static final long FIRST_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long LONGEST_RETRY_NANOS = TimeUnit.SECONDS.toNanos(8);

    private static final long POISON_RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** About half a minute of attempts. */
    private static final int FAILED_STARTS_BEFORE_REPORT = 9;

    private final MonotonicClock clock;
    private final RatisServer server;
    private final NodeLiveness liveness;
    private final GroupSpec spec;
    private final GroupFolder folder;
    private final ReplicatedMachine<R> machine;
    private final SnapshotFetcher fetcher;
    private final PeerProgress peers;
    private final PoisonEntries poison;
    private final Runnable listener;
    private final AtomicInteger rebuilds = new AtomicInteger();
    private final AtomicBoolean scheduled = new AtomicBoolean();

    private volatile @Nullable Replica<R> replica;
    private volatile @Nullable String damage;
    private volatile @Nullable String lastingFault;
    private volatile boolean closed;

    /** Guards the fields below, and is held while the member is opened, tended or closed. */
    private final ReentrantLock lock = new ReentrantLock();

    private @Nullable String stateDamage;
    private boolean hasRun;
    private boolean hasFailedToFetch;
    private LogPosition passedByPeer = LogPosition.NONE;
    private int failedStarts;
    private long retryAtNanos;
    private long retryDelayNanos = FIRST_RETRY_NANOS;

    Supervisor(
            RatisServer server,
            NodeLiveness liveness,
            GroupSpec spec,
            ReplicatedMachine<R> machine,
            SnapshotFetcher fetcher,
            PeerProgress peers,
            Runnable listener) {
        this.clock = liveness.clock();
        this.retryAtNanos = clock.nanos();
        this.server = server;
        this.liveness = liveness;
        this.spec = spec;
        this.folder = GroupFolder.of(spec);
        this.machine = machine;
        this.fetcher = fetcher;
        this.peers = peers;
        this.poison = new PoisonEntries(spec.name());
        this.listener = listener;
    }

    /** Null while the member is closed, for a moment or for good. */
    @Nullable
    Replica<R> replica() {
        return replica;
    }

    @Nullable
    String damage() {
        return damage;
    }

    @Nullable
    String lastingFault() {
        return lastingFault;
    }

    GroupFolder folder() {
        return folder;
    }

    SnapshotFetcher fetcher() {
        return fetcher;
    }

    void countRebuild() {
        rebuilds.incrementAndGet();
    }

    int rebuilds() {
        return rebuilds.get();
    }

    /** Called once a second. It does not block. */
    void tick() {
        Replica<R> running = replica;
        if (running == null ? damage == null : running.needsTending()) {
            schedule();
        }
        // This throws if the member's log has closed, so it comes last.
        if (running != null) {
            running.tick();
        }
    }

    /** Does whatever the member needs now. */
    void tend() {
        lock.lock();
        try {
            scheduled.set(false);
            if (!closed && damage == null) {
                tendLocked();
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            backOff(e);
        } finally {
            lock.unlock();
        }
    }

    void close(boolean save) {
        closed = true;
        fetcher.close();
        lock.lock();
        try {
            stop(save);
        } finally {
            lock.unlock();
        }
    }

    /** It does not block. */
    void review() {
        Replica<R> running = replica;
        if (running != null) {
            running.review();
        }
    }

    /** Ratis calls it under its locks, so the work is done on other threads. */
    private void onChange() {
        schedule();
        Background.start(() -> {
            Optional.ofNullable(replica).ifPresent(Replica::watchPeers);
            review();
            listener.run();
        });
    }

    private void schedule() {
        if (!closed && scheduled.compareAndSet(false, true)) {
            Background.start(this::tend);
        }
    }

    private void tendLocked() throws IOException {
        Replica<R> running = replica;
        boolean mayRetry = clock.nanos() - retryAtNanos >= 0;
        if (running == null) {
            if (mayRetry) {
                start();
            }
            return;
        }
        Throwable fault = running.fault();
        if (fault != null) {
            stop(false);
            stateDamage = fault instanceof DamageException ? fault.getMessage() : null;
            backOff(fault);
            return;
        }

        RatisMachine.SnapshotNotice notice = mayRetry ? running.ratisMachine().takeNotice() : null;
        if (notice != null) {
            catchUp(running, notice);
        } else if (mayRetry && running.applier().failedEntry().isPresent()) {
            getPast(running, running.applier().failedEntry().orElse(LogPosition.NONE));
        } else {
            running.compactor().runIfDue();
        }
    }

    private void start() throws IOException {
        if (!folder.hasLog() && (spec.mustExist() || hasRun)) {
            giveUp("the log in " + folder.volume() + " is missing");
            return;
        }
        if (folder.isDiskFull()) {
            throw new IOException("the disk is full");
        }
        if (folder.hasLostVote() && !folder.storedMemberIds().equals(List.of(server.nodeId()))) {
            giveUp("the term and the vote in " + folder.segments() + " are lost");
            return;
        }
        StoredLog log;
        try {
            log = StoredLog.check(folder.segments());
        } catch (DamageException e) {
            giveUp(String.valueOf(e.getMessage()));
            return;
        }
        if (stateDamage != null && !replaceState(stateDamage)) {
            return;
        }
        try {
            open(log);
        } catch (DamageException e) {
            stateDamage = e.getMessage();
            throw e;
        }
    }

    private void open(StoredLog log) throws IOException {
        folder.prepare();
        LogPosition snapshot = machine.open(folder.state());
        Replica<R> started;
        try {
            log.continueFrom(snapshot);
            if (folder.hasLostVote()) {
                folder.restoreVote(Math.max(log.lastTerm(), snapshot.term()));
            }
            poison.expect(log.skips());
            started = new Replica<>(
                    server, liveness, spec, new Applier<>(machine, snapshot, poison, this::onChange), this::onChange);
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(machine);
            throw e;
        }
        replica = started;
        hasRun = true;
        lastingFault = null;
        failedStarts = 0;

        onChange();
    }

    /** Fetches a snapshot from any peer. The damaged files stay until it has arrived, and for good if there is no peer. */
    private boolean replaceState(String reason) throws IOException {
        List<String> peerIds = new ArrayList<>(folder.storedMemberIds());
        peerIds.remove(server.nodeId());
        if (peerIds.isEmpty()) {
            giveUp(reason + "; there is no other copy to rebuild it from");
            return false;
        }
        // A peer of the first release gives no answer, and its snapshot would not name the members.
        fetcher.fetch(PeerProgress.past(LogPosition.NONE.index(), peers.ask(peerIds)), folder);
        rebuilds.incrementAndGet();
        stateDamage = null;
        return true;
    }

    /**
     * A new member always starts from a snapshot. In the old log it might find a configuration that names its former
     * self, and act on that after a restart.
     */
    private void catchUp(Replica<R> running, RatisMachine.SnapshotNotice notice) throws IOException {
        try {
            RaftPeerId leader = running.info().getLeaderId();
            long appliedIndex = running.applier().appliedIndex();
            if (appliedIndex >= 0 && appliedIndex + 1 >= notice.firstLogIndex()) {
                // The leader's log is enough. It believes that only of a member whose snapshot reaches its log.
                running.applier().takeSnapshot();
                running.log()
                        .updateSnapshotIndex(running.applier().lastSnapshot().index());
                notice.outcome().complete(null);
            } else if (leader != null) {

                // Other members come after the leader, whose files may be of a newer Lucene than this node's.
                Set<String> sources = new LinkedHashSet<>(List.of(leader.toString()));
                if (hasFailedToFetch) {
                    sources.addAll(PeerProgress.past(notice.firstLogIndex(), peers.ask(running.peerIds())));
                }
                install(List.copyOf(sources));
            }
        } finally {
            // Unless it has been answered, or its run is over, this makes the leader send its notice again.
            if (running.equals(replica)) {
                notice.outcome().completeExceptionally(new IOException("no snapshot was installed"));
            }
        }
    }

    /**
     * Deals with an entry that this member cannot apply. If a peer could, a client may have been told so, and this member
     * takes that peer's state. Only if every member has failed alike does the leader log that all skip it.
     */
    private void getPast(Replica<R> running, LogPosition entry) throws IOException {
        retryAtNanos = clock.nanos() + POISON_RETRY_NANOS;
        List<String> peerIds = running.peerIds();
        Map<String, MemberProgress> answers = peers.ask(peerIds);
        List<String> past = PeerProgress.past(entry.index(), answers);
        boolean allFailed = answers.size() == peerIds.size()
                && answers.values().stream()
                        .allMatch(answer -> answer.getFailed().equals(entry.toRef()));
        if (!running.applier().failedEntry().equals(Optional.of(entry))) {
            return;
        }
        if (!past.isEmpty() && !passedByPeer.equals(entry)) {
            // The peer may only have been quicker to hear of a decision to skip.
            passedByPeer = entry;
        } else if (!past.isEmpty()) {
            install(past);
            rebuilds.incrementAndGet();
        } else if (allFailed && running.info().isLeaderReady() && machine.maySkip()) {
            LOG.error("No member of group [{}] can apply entry {}, so all will skip it", spec.name(), entry.index());
            running.proposeSkip(entry);
        }
    }

    private void install(List<String> sources) throws IOException {
        hasFailedToFetch = true;
        fetcher.fetch(sources, folder);
        hasFailedToFetch = false;
        stop(false);
        start();
    }

    private void stop(boolean save) {
        Replica<R> running = replica;
        replica = null;
        if (running == null) {
            return;
        }
        try {
            running.close(save);
        } catch (IOException | RuntimeException e) {
            LOG.warn("Group [{}] did not close cleanly; its log will be replayed", spec.name(), e);
        }
        Background.start(listener);
    }

    private void giveUp(String reason) {
        LOG.error("Group [{}] stays closed on this node, and its files are left as they are: {}", spec.name(), reason);
        damage = reason;
        Background.start(listener);
    }

    private void backOff(Throwable fault) {
        if (closed) {
            return;
        }
        long now = clock.nanos();
        boolean repeated = now - retryAtNanos < LONGEST_RETRY_NANOS;
        retryDelayNanos = repeated ? Math.min(2 * retryDelayNanos, LONGEST_RETRY_NANOS) : FIRST_RETRY_NANOS;
        retryAtNanos = now + retryDelayNanos;
        CompletableFuture.delayedExecutor(retryDelayNanos, TimeUnit.NANOSECONDS, Runnable::run)
                .execute(this::schedule);
        if (replica == null && ++failedStarts >= FAILED_STARTS_BEFORE_REPORT) {
            lastingFault = (stateDamage == null ? "" : stateDamage + "; ") + fault.getMessage();
        }
        LOG.warn("Group [{}] had a fault, and will try again: {}", spec.name(), fault.toString());
        LOG.debug("The fault of group [{}]", spec.name(), fault);
    }
}
