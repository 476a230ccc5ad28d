package dev.kindred.engine.shard;

import com.google.common.io.ByteStreams;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.time.BoundedWait;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sources that the updates of one batch return, for the caller who waits to answer it. A batch may return 64 MB,
 * every shard of a node may do so at once, and a logged batch cannot be refused for that. So its results hold only
 * {@link #MAX_INLINE_BYTES} of sources. The rest wait here in a file until the node has room for them, or are dropped
 * where nobody waits, as on a follower and in a replay. Thread-safe.
 */
public final class ReturnedSources implements AutoCloseable {
    static final int MAX_INLINE_BYTES = 256 << 10;

    private static final Logger LOG = LoggerFactory.getLogger(ReturnedSources.class);

    /** The JDK copies each read or write through a direct buffer of its size, which the thread then keeps. */
    private static final int BYTES_PER_TRANSFER = 64 << 10;

    private static final Duration POOL_TIMEOUT = Duration.ofSeconds(30);

    private final Path folder;
    private final WriteBatch batch;
    private final Room room;
    private final Consumer<ReturnedSources> onClose;
    private final List<Spilled> spilled = new ArrayList<>();
    private @Nullable SeekableByteChannel file;
    private int heldBytes;
    private long borrowedBytes;
    private boolean lost;

    private record Spilled(int position, int length) {}

    /** The heap for such sources on a node. One batch may take all of it, however much it has. */
    record Room(int limitBytes, Semaphore freeBytes, HeapPool pool) {
        Room(int limitBytes, HeapPool pool) {
            this(limitBytes, new Semaphore(limitBytes, true), pool);
        }
    }

    ReturnedSources(Path folder, WriteBatch batch, Room room, Consumer<ReturnedSources> onClose) {
        this.folder = folder;
        this.batch = batch;
        this.room = room;
        this.onClose = onClose;
    }

    /**
     * The batch's results with all their sources. It waits for room, which is held until this is closed. Call it once.
     *
     * @throws KindredException if some are gone, as when an earlier try of the batch was the one applied
     */
    public synchronized WriteBatchResult complete(WriteBatchResult applied) {
        WriteBatchResult whole = file == null || lost ? applied : readInto(applied.toBuilder(), file);
        for (int position = 0; position < whole.getResultsCount(); position++) {
            ShardWriteResult result = whole.getResults(position);
            if (batch.getWrites(position).getUpdate().hasReturnSource()
                    && !result.hasFailure()
                    && !result.hasSource()) {
                throw gone(null);
            }
        }
        return whole;
    }

    @Override
    public synchronized void close() {
        onClose.accept(this);
        lost = true;
        room.freeBytes.release(heldBytes);
        heldBytes = 0;
        room.pool.giveBack(borrowedBytes);
        borrowedBytes = 0;
        IOUtils.closeWhileHandlingException(file);
    }

    /** A failure here costs the answer, and never the batch. */
    synchronized void add(int position, ByteString source) {
        if (lost) {
            return;
        }
        try {
            if (file == null) {
                file = Files.newByteChannel(
                        folder.resolve(UUID.randomUUID() + ".tmp"),
                        StandardOpenOption.CREATE_NEW,
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            for (int at = 0; at < source.size(); ) {
                at += file.write(source.substring(at, Math.min(source.size(), at + BYTES_PER_TRANSFER))
                        .asReadOnlyByteBuffer());
            }
            spilled.add(new Spilled(position, source.size()));
        } catch (IOException e) {
            lost = true;
            LOG.warn("The sources that a batch returns could not be kept in {}", folder, e);
        }
    }

    private WriteBatchResult readInto(WriteBatchResult.Builder results, SeekableByteChannel from) {
        long spilledBytes = spilled.stream().mapToLong(Spilled::length).sum();
        heldBytes = (int) Math.min(room.limitBytes, spilledBytes);
        room.freeBytes.acquireUninterruptibly(heldBytes);
        long wantedBytes = Math.min(spilledBytes, room.pool.largestLoanBytes() / 2);
        if (!room.pool.tryTake(wantedBytes, BoundedWait.atMost(POOL_TIMEOUT))) {
            throw gone(null);
        }
        borrowedBytes = wantedBytes;
        try {
            InputStream input = Channels.newInputStream(from.position(0));
            for (Spilled source : spilled) {
                byte[] bytes = new byte[source.length];
                for (int at = 0; at < bytes.length; at += BYTES_PER_TRANSFER) {
                    ByteStreams.readFully(input, bytes, at, Math.min(BYTES_PER_TRANSFER, bytes.length - at));
                }
                results.getResultsBuilder(source.position).setSource(UnsafeByteOperations.unsafeWrap(bytes));
            }
        } catch (IOException e) {
            throw gone(e);
        }
        return results.build();
    }

    private static KindredException gone(@Nullable IOException cause) {
        return new KindredException(
                ErrorCode.TIMED_OUT,
                "the write was applied, but the sources that it returns are no longer at hand",
                cause);
    }
}
