package dev.kindred.node.raft;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.node.files.Syncs;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.lucene.util.IOUtils;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.RaftPeerRole;
import org.apache.ratis.proto.RaftProtos.RoleInfoProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftGroupMemberId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.jspecify.annotations.Nullable;

/** What Ratis sees of a machine. It never throws: Ratis can hang if its updater fails while the group is closing. */
final class RatisMachine extends BaseStateMachine {
    private static final CompletableFuture<Message> NO_REPLY = CompletableFuture.completedFuture(Message.EMPTY);

    private static final Duration CLOSE_CHECK_INTERVAL = Duration.ofMillis(2);

    private final Applier<?> applier;
    private final GroupFolder folder;
    private final Runnable onChange;
    private final SegmentNames segmentNames;
    private final SyncedEntries syncedEntries = new SyncedEntries();
    private final AtomicReference<@Nullable SnapshotNotice> notice = new AtomicReference<>();
    private volatile @Nullable RaftStorage storage;
    private volatile @Nullable Thread logWriter;
    private volatile @Nullable RaftLog openedLog;

    /**
     * The leader's word that its log may begin too late for this member.
     *
     * @param outcome until it completes, the member refuses entries
     */
    record SnapshotNotice(long firstLogIndex, CompletableFuture<@Nullable TermIndex> outcome) {}

    private record Snapshot(TermIndex termIndex) implements SnapshotInfo {
        @Override
        public TermIndex getTermIndex() {
            return termIndex;
        }

        @Override
        public List<FileInfo> getFiles() {
            return List.of();
        }
    }

    /** @param onChange must not block: Ratis calls it while holding its locks */
    RatisMachine(Applier<?> applier, GroupFolder folder, Runnable onChange) {
        this.folder = folder;
        this.segmentNames = new SegmentNames(folder.segments());
        this.applier = applier;
        this.onChange = onChange;
        LogPosition start = applier.lastSnapshot();
        setLastAppliedTermIndex(TermIndex.valueOf(start.term(), start.index()));
    }

    void opened(RaftLog log) {
        openedLog = log;
    }

    SyncedEntries syncedEntries() {
        return syncedEntries;
    }

    boolean hasHalted() {
        return applier.hasHalted();
    }

    boolean hasNotice() {
        return notice.get() != null;
    }

    @Nullable
    SnapshotNotice takeNotice() {
        return notice.getAndSet(null);
    }

    /** Unlocks the log's folder, which Ratis fails to do when a group does not start. */
    void releaseStorage() throws IOException {
        IOUtils.close(storage);
    }

    /**
     * Ends the wait of the thread that writes a log which has just been closed. Ratis would let it poll its queue for up
     * to a second more, and every deletion, installation and shutdown would wait for that.
     */
    void hurryLogWriter(RaftLog log) {
        Thread writer = logWriter;
        while (writer != null && writer.isAlive()) {
            if (!log.isOpened() && writer.getState() == Thread.State.TIMED_WAITING) {
                writer.interrupt();
                return;
            }
            Uninterruptibles.sleepUninterruptibly(CLOSE_CHECK_INTERVAL);
        }
    }

    /** Ratis waits three seconds for the log's writer. One that is stuck in a sync must not outlive the member's run. */
    void awaitLogWriter() {
        Thread writer = logWriter;
        if (writer != null) {
            Uninterruptibles.joinUninterruptibly(writer);
        }
    }

    @Override
    public CompletableFuture<Void> truncate(long logIndex) {
        return syncedEntries.truncating(logIndex);
    }

    /** The log's writer calls this before each sync. */
    @Override
    public CompletableFuture<Void> flush(long logIndex) {
        logWriter = Thread.currentThread();
        syncedEntries.syncing();
        try {
            segmentNames.syncIfChanged();
            return super.flush(logIndex);
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    @Override
    public void initialize(RaftServer server, RaftGroupId groupId, RaftStorage opened) throws IOException {
        super.initialize(server, groupId, opened);
        storage = opened;
        // Ratis has made the log's folder afresh if it was empty, and has not synced its name.
        Syncs.folder(folder.logFolder());
        folder.syncVote();
    }

    /** Ratis calls it just before it closes the log, whether Kindred or Ratis itself is stopping the member. */
    @Override
    public void close() {
        RaftLog log = openedLog;
        if (log != null) {
            CacheEvictor.stop(log);
        }
    }

    @Override
    public @Nullable SnapshotInfo getLatestSnapshot() {
        LogPosition position = applier.lastSnapshot();
        return position.index() < 0 ? null : new Snapshot(TermIndex.valueOf(position.term(), position.index()));
    }

    /** Ratis holds this until the entry is applied. Without the content, a follower that lags does not fill its heap. */
    @Override
    public TransactionContext startTransaction(LogEntryProto entry, RaftPeerRole role) {
        LogEntryProto.Builder hollow = entry.toBuilder();
        hollow.getStateMachineLogEntryBuilder().clearLogData();
        return super.startTransaction(hollow.build(), role);
    }

    @Override
    public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
        apply(transaction.getLogEntry().getTerm(), transaction.getLogEntry().getIndex());
        return NO_REPLY;
    }

    /** Ratis only logs a failure to save the members. The entry must then stay in the log, to be applied again. */
    @Override
    public void notifyConfigurationChanged(long term, long index, RaftConfigurationProto members) {
        try {
            if (folder.storedMemberIds().size() != members.getPeersCount()) {
                throw new IOException("the members of the group could not be saved");
            }
        } catch (IOException e) {
            applier.fail(e);
        }
    }

    @Override
    public void notifyTermIndexUpdated(long term, long index) {
        apply(term, index);
        onChange.run();
    }

    @Override
    public CompletableFuture<Message> query(Message request) {
        return NO_REPLY;
    }

    @Override
    public CompletableFuture<@Nullable TermIndex> notifyInstallSnapshotFromLeader(RoleInfoProto role, TermIndex first) {
        CompletableFuture<@Nullable TermIndex> outcome = new CompletableFuture<>();
        notice.set(new SnapshotNotice(first.getIndex(), outcome));
        onChange.run();
        return outcome;
    }

    @Override
    public void notifyLogFailed(Throwable cause, LogEntryProto entry) {
        applier.fail(cause);
    }

    /** It comes before a new leader sends any entry, and before a follower answers one. */
    @Override
    public void notifyLeaderChanged(RaftGroupMemberId self, RaftPeerId leader) {
        try {
            folder.syncVote();
        } catch (IOException e) {
            applier.fail(e);
        }
        onChange.run();
    }

    @Override
    public void notifyNotLeader(Collection<TransactionContext> pending) {
        onChange.run();
    }

    private void apply(long term, long index) {
        try {
            RaftLog log = getServer().join().getDivision(getGroupId()).getRaftLog();
            applier.applyThrough(index, CommittedLog.of(log), index >= log.getLastCommittedIndex());
        } catch (IOException | RuntimeException e) {
            applier.fail(e);
        }
        updateLastAppliedTermIndex(term, index);
    }
}
