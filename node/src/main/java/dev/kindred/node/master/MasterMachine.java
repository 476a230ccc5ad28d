package dev.kindred.node.master;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.kindred.node.files.CheckedFiles;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.node.raft.ReplicatedMachine;
import dev.kindred.proto.internal.MasterSnapshot;
import dev.kindred.proto.internal.StateChange;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.StateChanges;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state that the masters replicate. Only applying the log changes it. */
final class MasterMachine implements ReplicatedMachine<Boolean> {
    private static final String SNAPSHOT_FILE = "cluster-state";

    /** Far more requests than can arrive in the half minute for which one is retried. */
    private static final int REMEMBERED_REQUESTS = 10_000;

    private final Set<String> recentRequests = Collections.synchronizedSet(new LinkedHashSet<>());
    private volatile ClusterState state = ClusterState.EMPTY;
    private volatile @Nullable Path snapshotFile;

    private record Pinned(ByteString file) implements PinnedSnapshot {
        @Override
        public List<String> files() {
            return List.of(SNAPSHOT_FILE);
        }

        @Override
        public InputStream open(String name) {
            return file.newInput();
        }

        @Override
        public void close() {}
    }

    ClusterState state() {
        return state;
    }

    boolean hasApplied(String requestId) {
        return recentRequests.contains(requestId);
    }

    @Override
    public LogPosition open(Path folder) throws IOException {
        Path file = Files.createDirectories(folder).resolve(SNAPSHOT_FILE);
        snapshotFile = file;
        recentRequests.clear();
        state = ClusterState.EMPTY;
        if (!Files.exists(file)) {
            return LogPosition.NONE;
        }
        MasterSnapshot snapshot = parse(Files.readAllBytes(file));
        adopt(snapshot.getState());
        return positionOf(snapshot);
    }

    /** False if the change was decided on another state than this one, by a leader that had not seen it all. */
    @Override
    public Boolean apply(ByteString entry, LogPosition position) throws IOException {
        StateChange change = StateChange.parseFrom(entry);
        if (change.getBaseVersion() != state.version()) {
            return false;
        }
        adopt(change);
        return true;
    }

    @Override
    public void snapshot(LogPosition position) throws IOException {
        StateChange whole = StateChanges.between(ClusterState.EMPTY, state).toBuilder()
                .addAllRequestIds(List.copyOf(recentRequests))
                .build();
        MasterSnapshot snapshot = MasterSnapshot.newBuilder()
                .setTerm(position.term())
                .setIndex(position.index())
                .setState(whole)
                .build();
        CheckedFiles.write(requireNonNull(snapshotFile), snapshot.toByteArray());
    }

    @Override
    public PinnedSnapshot pinSnapshot() throws IOException {
        // A copy, because a later snapshot replaces the file. It is checked, so that damage does not spread.
        byte[] bytes = Files.readAllBytes(requireNonNull(snapshotFile));
        parse(bytes);
        return new Pinned(ByteString.copyFrom(bytes));
    }

    @Override
    public void close() {}

    private void adopt(StateChange change) {
        if (change.getFormat() > FeatureLevels.LATEST) {
            throw new IllegalStateException("the cluster state needs feature level " + change.getFormat()
                    + ", and this version supports " + FeatureLevels.LATEST);
        }
        state = StateChanges.apply(state, change);
        recentRequests.addAll(change.getRequestIdsList());
        while (recentRequests.size() > REMEMBERED_REQUESTS) {
            recentRequests.remove(recentRequests.iterator().next());
        }
    }

    private static MasterSnapshot parse(byte[] file) throws IOException {
        return MasterSnapshot.parseFrom(CheckedFiles.verify(file)
                .orElseThrow(() -> new DamageException("the snapshot of the cluster state fails its checksum")));
    }

    private static LogPosition positionOf(MasterSnapshot snapshot) {
        return new LogPosition(snapshot.getTerm(), snapshot.getIndex());
    }
}
