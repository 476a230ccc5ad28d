package dev.kindred.node.data;

import dev.kindred.engine.shard.PinnedCommit;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.LuceneVersion;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/** A Lucene commit as the snapshot of a shard's group. */
record CommitSnapshot(PinnedCommit commit, Path folder) implements PinnedSnapshot {
    @Override
    public void checkReadableBy(LuceneVersion reader) {
        if (reader.isOlderThan(LuceneVersions.current())) {
            throw new KindredException(
                    ErrorCode.UNSUPPORTED,
                    "the peer's files are of Lucene " + LuceneVersions.current() + ", which a node with Lucene "
                            + reader + " cannot read; upgrade that node");
        }
    }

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
