package dev.kindred.node.data;

import dev.kindred.proto.internal.RestoreSource;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.util.IORunnable;

/** Gives the first copies of a restored shard the files that they start from. */
public interface ShardSeeds {
    /**
     * Replaces a folder, atomically, with a commit that is the same on every node and precedes the log's first entry.
     *
     * @param checkWanted is run often, and throws to stop the work
     * @throws DamageException if the source cannot give the shard
     */
    void plant(RestoreSource source, int shard, Path folder, IORunnable checkWanted) throws IOException;
}
