package dev.kindred.coordinator.memory;

import com.google.protobuf.MessageLite;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestShare;
import java.util.concurrent.atomic.AtomicLong;

/** The heap that a coordinator's searches and gets may fill with what shards send them. Thread-safe. */
public final class AnswerMemory {

    /** An answer is held as messages, then as JSON, then as the buffer that is sent. */
    private static final int COPIES_OF_AN_ANSWER = 3;
    /** Below the size of the largest message between nodes. */
    private static final long MAX_HITS_BYTES = 200L << 20;
    /** A call that needs more than this share fails for good. Others always hold a little, so a retry would never fit. */
    private static final double HOPELESS_SHARE = 0.9;

    private final long limitBytes;
    private final HeapPool pool;
    private final AtomicLong usedBytes = new AtomicLong();

    public AnswerMemory(long limitBytes, HeapPool pool) {
        this.limitBytes = limitBytes;
        this.pool = pool;
    }

    /** Charges the current request for the sources that its writes returned. They are applied, so it cannot be refused. */
    public static void holdReturnedSources(long serializedBytes) {
        RequestShare.holdUntilAnswered(COPIES_OF_AN_ANSWER * serializedBytes);
    }

    public Lease lease() {
        return new Lease();
    }

    private void giveBack(long bytes) {
        usedBytes.addAndGet(-bytes);
        pool.giveBack(bytes);
    }

    /** What one call holds. Thread-safe. */
    public final class Lease implements AutoCloseable {
        private final AtomicLong heldBytes = new AtomicLong();

        public <M extends MessageLite> M holdAnswer(M answer) {
            holdAnswerBytes(answer.getSerializedSize());
            return answer;
        }

        public void holdAnswerBytes(long serializedBytes) {
            hold(COPIES_OF_AN_ANSWER * serializedBytes, "the answer", "ask for fewer or smaller documents and buckets");
        }

        public void holdBuckets(long heapBytes) {
            hold(heapBytes, "the buckets of the aggregations", "ask for fewer, or for less in each");
        }

        public PackedTerms holdKeys(PackedTerms keys) {
            hold(keys.getSerializedSize(), "the keys of a [terms] look-up", "narrow its query");
            return keys;
        }

        /** The most that further hits may weigh. */
        public long roomForHitsBytes() {
            return Math.clamp((limitBytes - heldBytes.get()) / COPIES_OF_AN_ANSWER, 0, MAX_HITS_BYTES);
        }

        /** Gives back part of what is held, ahead of {@link #close}. */
        public void release(long bytes) {
            heldBytes.addAndGet(-bytes);
            RequestShare.noteAnswer(-bytes);
            giveBack(bytes);
        }

        /** The memory comes back when the answer has been sent, since until then it is held in one form or another. */
        @Override
        public void close() {
            RequestShare.afterAnswer(() -> giveBack(heldBytes.getAndSet(0)));
        }

        private void hold(long bytes, String what, String remedy) {
            long held = heldBytes.addAndGet(bytes);
            if (usedBytes.addAndGet(bytes) <= limitBytes && pool.tryTake(bytes, held - bytes)) {
                RequestShare.noteAnswer(bytes);
                return;
            }
            heldBytes.addAndGet(-bytes);
            usedBytes.addAndGet(-bytes);
            String problem =
                    "no memory for " + what + ": the reads of a coordinator share " + (limitBytes >> 20) + " MB; ";
            throw held > HOPELESS_SHARE * limitBytes
                    ? new KindredException(ErrorCode.LIMIT_EXCEEDED, problem + remedy + ", or raise the heap")
                    : new KindredException(ErrorCode.OVERLOADED, problem + "retry when others have finished");
        }
    }
}
