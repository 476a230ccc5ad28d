package dev.kindred.engine.shard;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.lucene.index.IndexCommit;
import org.apache.lucene.store.Directory;

/** A commit whose files stay on disk until this is closed, so that they can be copied while writes go on. */
public final class PinnedCommit implements Closeable {
    private final IndexCommit commit;
    private final CommitPoint point;
    private final Closeable release;
    private final AtomicBoolean closed = new AtomicBoolean();

    PinnedCommit(IndexCommit commit, CommitPoint point, Closeable release) {
        this.commit = commit;
        this.point = point;
        this.release = release;
    }

    public CommitPoint point() {
        return point;
    }

    /** Every file of the commit, its {@code segments_N} included. */
    public List<String> files() throws IOException {
        return List.copyOf(commit.getFileNames());
    }

    public Directory directory() {
        return commit.getDirectory();
    }

    @Override
    public void close() throws IOException {
        if (closed.compareAndSet(false, true)) {
            release.close();
        }
    }
}
