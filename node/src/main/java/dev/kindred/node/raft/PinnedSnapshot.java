package dev.kindred.node.raft;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.routing.state.LuceneVersion;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** The files of one snapshot. They stay readable until this is closed. */
public interface PinnedSnapshot extends Closeable {

    /** @throws KindredException if a node with this Lucene could not read the files */
    default void checkReadableBy(LuceneVersion reader) {}

    /** The names that the files have in a machine's folder. */
    List<String> files() throws IOException;

    /** If the file is corrupt, this or the stream throws a {@link DamageException} before the end, so that damage does not spread. */
    InputStream open(String file) throws IOException;
}
