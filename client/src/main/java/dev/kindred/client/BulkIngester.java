package dev.kindred.client;

import dev.kindred.client.bulk.WriteStream;
import dev.kindred.client.errors.IncompleteWriteException;
import dev.kindred.client.errors.NotFoundException;
import dev.kindred.client.errors.WriteFailure;
import dev.kindred.client.schema.Changes;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.WriteResult;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes many documents, of any of an index's classes, in batches. Thread-safe.
 *
 * <p>One batch is filled while the one before is under way; adding blocks while both are full, so memory is bounded.
 * Writes are sent in the order added. Add a parent before its children, unless it is a root. Each write succeeds or
 * fails alone, and no failure goes unseen: it goes to the {@linkplain Builder#onFailure listener} or, with none, is
 * thrown by the next {@link #flush} or {@link #close}.
 *
 * <p>For speed it reads nothing first, so an update or a delete applies to whatever document has the id.
 */
public final class BulkIngester implements AutoCloseable {
    private final IndexTarget target;
    private final Duration flushInterval;
    private final @Nullable Consumer<WriteFailure> listener;
    private final WriteStream<String> stream;
    private final ReentrantLock lock = new ReentrantLock();
    private final Failures unreported = new Failures();
    private final AtomicLong succeeded = new AtomicLong();
    private final AtomicLong failed = new AtomicLong();
    private volatile @Nullable Thread listening;
    private volatile boolean closed;

    private BulkIngester(Builder settings) {
        target = settings.target;
        flushInterval = settings.flushInterval;
        listener = settings.listener;
        stream = new WriteStream<>(
                target::bulk, new WriteStream.BatchSize(settings.writes, settings.bytes), this::tally);
    }

    /** Adds a document, and the children that it holds. Returns its id, which is generated if it had none. */
    public String save(Object document) {
        return save(target.codec().writes(document, null, target.place()));
    }

    /** As {@link #save(Object)}, for a child that does not hold its parent's id. */
    public String saveUnder(Object parentId, Object document) {
        return save(target.codec().writes(document, target.codec().id(parentId), target.place()));
    }

    /** As {@link #save(Object)}, on the shard of this routing instead of where the server would put it. */
    public String saveRouted(String routing, Object document) {
        return save(target.codec()
                .writes(document, null, target.withRouting(routing).place()));
    }

    /** Adds a change to some fields of a document. */
    public void update(Class<?> type, Object id, Changes changes) {
        add(List.of(target.codec().update(type, changes, target.address(id))));
    }

    /** Adds a delete. It succeeds also if there is no such document. */
    public void delete(Object id) {
        add(List.of(DocumentWrite.newBuilder()
                .setAddress(target.address(id))
                .setDelete(DeleteAction.getDefaultInstance())
                .build()));
    }

    /**
     * Returns once every write added so far has succeeded or failed.
     *
     * @throws IncompleteWriteException for failures that no listener took
     */
    public void flush() {
        exclusively(stream::flush);
        unreported.report();
    }

    /** How many writes have succeeded so far. */
    public long succeeded() {
        return succeeded.get();
    }

    /** How many writes have failed so far. */
    public long failed() {
        return failed.get();
    }

    /** Flushes, and takes no more writes. */
    @Override
    public void close() {
        exclusively(() -> {
            closed = true;
            stream.close();
        });
        unreported.report();
    }

    private String save(List<List<DocumentWrite>> generations) {
        add(generations.stream().flatMap(List::stream).toList());
        return generations.get(0).get(0).getAddress().getId();
    }

    private void add(List<DocumentWrite> writes) {
        exclusively(() -> {
            if (closed) {
                throw new IllegalStateException("the ingester is closed");
            }
            writes.forEach(write -> stream.add(write.getAddress().getId(), write));
        });
    }

    private void exclusively(Runnable work) {
        if (Thread.currentThread().equals(listening)) {
            throw new IllegalStateException("a listener cannot use its own ingester, which is waiting for it");
        }
        lock.lock();
        try {
            work.run();
        } finally {
            lock.unlock();
        }
    }

    private void sendLater() {
        target.connection().later(Math.max(1, flushInterval.toMillis()), () -> {
            if (!closed && !target.connection().isClosed()) {
                exclusively(stream::send);
                sendLater();
            }
        });
    }

    private void tally(String id, WriteResult result) {
        if (!result.hasFailure()) {
            succeeded.incrementAndGet();
            return;
        }
        failed.incrementAndGet();
        WriteFailure failure = Failures.of(id, result);
        if (listener == null) {
            unreported.add(failure);
            return;
        }
        listening = Thread.currentThread();
        try {
            listener.accept(failure);
        } catch (RuntimeException e) {
            // A listener may throw the very error that it was given.
            if (!e.equals(failure.error())) {
                failure.error().addSuppressed(e);
            }
            unreported.add(failure);
        } finally {
            listening = null;
        }
    }

    /** The settings of an ingester. */
    public static final class Builder {
        private final IndexTarget target;
        private int writes = WriteStream.BatchSize.DEFAULT.writes();
        private long bytes = WriteStream.BatchSize.DEFAULT.bytes();
        private Duration flushInterval = Duration.ofSeconds(1);
        private @Nullable Consumer<WriteFailure> listener;

        Builder(IndexTarget target) {
            this.target = target;
        }

        /** A batch is sent when it reaches either size. The defaults are 2,000 writes and 4 MB. */
        public Builder batchSize(int maxWrites, long maxBytes) {
            if (maxWrites < 1 || maxWrites > DocumentLimits.MAX_BULK_WRITES || maxBytes < 1) {
                throw new IllegalArgumentException(
                        "a batch takes from 1 to " + DocumentLimits.MAX_BULK_WRITES + " writes, and at least 1 byte");
            }
            writes = maxWrites;
            bytes = maxBytes;
            return this;
        }

        /** How often a batch is sent though it is not full. The default is a second. */
        public Builder flushInterval(Duration time) {
            flushInterval = Connection.positive(time);
            return this;
        }

        /** Is told of each write that fails, on the sending thread. If it throws, that failure counts as not taken. */
        public Builder onFailure(Consumer<WriteFailure> failures) {
            listener = failures;
            return this;
        }

        /**
         * Starts the ingester.
         *
         * @throws NotFoundException if the index does not exist
         */
        public BulkIngester open() {
            Connection.await(target.existing());
            BulkIngester ingester = new BulkIngester(this);
            ingester.sendLater();
            return ingester;
        }
    }
}
