package dev.kindred.node.raft;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.LongPredicate;
import org.apache.lucene.util.IORunnable;

/** What a machine needs to bring back one part of its state while its member runs. The log is kept until it is closed. */
public final class PartRepair implements Closeable {
    private final Replica<?> replica;
    private final SnapshotFetcher fetcher;
    private final Runnable onRebuilt;
    private final Closeable hold;

    PartRepair(Replica<?> replica, SnapshotFetcher fetcher, Runnable onRebuilt) {
        this.onRebuilt = onRebuilt;
        this.replica = replica;
        this.fetcher = fetcher;
        this.hold = replica.compactor().holdLogForPart();
    }

    public boolean hasPeers() {
        return !replica.peerIds().isEmpty();
    }

    /** Fills a folder with the part as a peer has it now, checked and synced. */
    public void fetch(String part, Path folder) throws IOException {
        List<String> peerIds = new ArrayList<>(replica.peerIds());
        Collections.shuffle(peerIds);
        fetcher.fetchPart(peerIds, part, folder);
    }

    /**
     * Gives a part the commands that it has missed, and then lets it rejoin before the next one is applied. Only the last
     * few hold up the other parts.
     *
     * @param needsReplay whether any command after an entry was for the part
     */
    public void catchUp(long afterIndex, LongPredicate needsReplay, Replay.Sink sink, IORunnable rejoin)
            throws IOException {
        long reached = needsReplay.test(afterIndex) ? replay(afterIndex, sink) : afterIndex;
        replica.applier().betweenEntries(() -> {
            if (needsReplay.test(reached)) {
                replay(reached, sink);
            }
            rejoin.run();
        });
    }

    /** Counts, for the metrics, a part whose damaged files have been replaced. */
    public void countRebuild() {
        onRebuilt.run();
    }

    @Override
    public void close() throws IOException {
        hold.close();
    }

    private long replay(long afterIndex, Replay.Sink sink) throws IOException {
        long appliedIndex = replica.applier().appliedIndex();
        return Replay.run(
                CommittedLog.of(replica.log()),
                afterIndex,
                appliedIndex,
                replica.log().getLastCommittedIndex(),
                sink);
    }
}
