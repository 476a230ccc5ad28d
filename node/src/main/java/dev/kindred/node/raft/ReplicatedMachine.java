package dev.kindred.node.raft;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.util.IORunnable;

/**
 * The state that a Raft group replicates. Apart from those that pin, and those that only tell, its methods are called one at a time.
 *
 * <p>When a method throws a {@link DamageException}, the group replaces the machine's folder with a peer's snapshot.
 * After anything else it closes the machine, opens it again and replays the log. A command that keeps throwing a
 * {@link PoisonException} stops the member, until it gets a snapshot from a peer that applied the command, or every member has
 * failed alike and the log says to skip it.
 *
 * @param <R> what applying a command gives to the node that submitted it
 */
public interface ReplicatedMachine<R> extends Closeable {
    /**
     * Loads the snapshot in a folder. It may be called again after {@link #close}, and the folder may have changed.
     *
     * @return the last entry that the snapshot holds, or {@link LogPosition#NONE} if there is no snapshot
     */
    LogPosition open(Path folder) throws IOException;

    /**
     * Applies a committed command, with the same effect on every member.
     *
     * @throws KindredException to refuse the command, on every member alike; the submitter gets the exception
     */
    R apply(ByteString command, LogPosition position) throws IOException;

    /** Whether a decision to skip a command may be logged. */
    default boolean maySkip() {
        return false;
    }

    /** Takes the place of {@link #apply} for a command that the log says to skip. */
    default void skip(ByteString command, LogPosition position) throws IOException {}

    /** Called when no further command is waiting, for work that a run of commands can share. */
    default void drained() throws IOException {}

    /** Stores the state in the folder, durably and atomically, as the state after an entry. */
    void snapshot(LogPosition position) throws IOException;

    /** Keeps the newest snapshot readable, so that a peer can copy it while commands are applied. */
    PinnedSnapshot pinSnapshot() throws IOException;

    /**
     * A state may have parts, each of which can be lost and fetched alone while commands go on being applied to the others.
     * This is the last entry that no part lacks, or {@link Long#MAX_VALUE} if none has missed any.
     */
    default long wholeThrough() {
        return Long.MAX_VALUE;
    }

    /**
     * Like {@link #pinSnapshot}, for one part.
     *
     * @param takeSnapshot has the group take a snapshot, which the part needs if it is to be up to date
     */
    default PinnedSnapshot pinPart(String part, IORunnable takeSnapshot) throws IOException {
        throw new IOException("the state has no part [" + part + "]");
    }

    /** Drops whatever no snapshot holds. */
    @Override
    void close() throws IOException;
}
