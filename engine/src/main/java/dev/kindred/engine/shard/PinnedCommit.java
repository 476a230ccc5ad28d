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
    private final Closeable release;
    private final AtomicBoolean closed = new AtomicBoolean();

    PinnedCommit(IndexCommit commit, Closeable release) {
        this.commit = commit;

        this.release = release;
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
