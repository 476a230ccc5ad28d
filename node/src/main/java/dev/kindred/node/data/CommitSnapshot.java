package dev.kindred.node.data;

import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.node.raft.PinnedSnapshot;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/** A Lucene commit as the snapshot of a shard's group. */
record CommitSnapshot(PinnedCommit commit, Path folder) implements PinnedSnapshot {

    @Override
    public List<String> files() throws IOException {
        return commit.files();
    }

    @Override
    public InputStream open(String file) throws IOException {
        return new VerifiedFileStream(folder.resolve(file));
    }

    @Override
    public void close() throws IOException {
        commit.close();
    }
}
