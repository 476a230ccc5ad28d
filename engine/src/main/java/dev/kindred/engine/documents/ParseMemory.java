package dev.kindred.engine.documents;

import dev.kindred.runtime.memory.HeapPool;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.lucene.util.IORunnable;

/**
 * Bounds the heap of the documents that a node has parsed and not yet indexed. The size of their sources is no bound,
 * since multi-fields and {@code copy_to} can index one value a thousand times.
 *
 * <p>A logged write cannot be refused for want of memory, since its copies would disagree, so a document that finds no
 * room waits to be indexed alone. Thread-safe.
 */
public final class ParseMemory {
    private final long limitBytes;
    private final HeapPool pool;
    private final AtomicLong usedBytes = new AtomicLong();
    private final Lock alone = new ReentrantLock(true);

    /** Abandons a parse, which can be done again under {@link Share#alone}. */
    public static final class NoRoomException extends RuntimeException {
        private NoRoomException() {
            super(null, null, false, false);
        }
    }

    public ParseMemory(long limitBytes, HeapPool pool) {
        this.pool = pool;
        this.limitBytes = limitBytes;
    }

    public Share open() {
        return new Share();
    }

    /** What one batch holds, which is at most half of the whole. */
    public final class Share implements AutoCloseable {
        private final AtomicLong heldBytes = new AtomicLong();
        private volatile boolean unbounded;

        /** @throws NoRoomException if the bytes do not fit */
        public void take(long bytes) {
            long held = heldBytes.addAndGet(bytes);
            long used = usedBytes.addAndGet(bytes);
            if (unbounded) {
                pool.take(bytes);
            } else if (used > limitBytes || held > limitBytes / 2 || !pool.tryTake(bytes, held - bytes)) {
                heldBytes.addAndGet(-bytes);
                usedBytes.addAndGet(-bytes);
                throw new NoRoomException();
            }
        }

        public void giveBack(long bytes) {
            pool.giveBack(bytes);
            heldBytes.addAndGet(-bytes);
            usedBytes.addAndGet(-bytes);
        }

        /** Does the work of one document without a bound, when no other batch of the node is doing so. */
        public void alone(IORunnable work) throws IOException {
            alone.lock();
            try {
                unbounded = true;
                work.run();
            } finally {
                unbounded = false;
                alone.unlock();
            }
        }

        @Override
        public void close() {
            giveBack(heldBytes.get());
        }
    }
}
