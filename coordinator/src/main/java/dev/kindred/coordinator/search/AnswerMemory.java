package dev.kindred.coordinator.search;

import com.google.protobuf.MessageLite;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.PackedTerms;
import java.util.concurrent.atomic.AtomicLong;

/** The heap that a coordinator's searches may fill with what shards send them. Thread-safe. */
final class AnswerMemory {
    private static final double HEAP_SHARE = 0.3;

    /** An answer is held as messages, then as JSON, then as the buffer that is sent. */
    private static final int COPIES_OF_AN_ANSWER = 3;

    /** Below the size of the largest message between nodes. */
    private static final long MAX_HITS_BYTES = 200L << 20;

    private final long limitBytes;
    private final AtomicLong usedBytes = new AtomicLong();

    AnswerMemory(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    static AnswerMemory ofHeap() {
        return new AnswerMemory((long) (Runtime.getRuntime().maxMemory() * HEAP_SHARE));
    }

    Lease lease() {
        return new Lease();
    }

    /** What one call holds. Thread-safe. */
    final class Lease implements AutoCloseable {
        private final AtomicLong heldBytes = new AtomicLong();

        <M extends MessageLite> M holdAnswer(M answer) {
            hold(
                    (long) COPIES_OF_AN_ANSWER * answer.getSerializedSize(),
                    "the answer",
                    "ask for fewer or smaller hits and buckets");
            return answer;
        }

        PackedTerms holdKeys(PackedTerms keys) {
            hold(keys.getSerializedSize(), "the keys of a [terms] look-up", "narrow its query");
            return keys;
        }

        /** The most that further hits may weigh. */
        long roomForHitsBytes() {
            return Math.clamp((limitBytes - heldBytes.get()) / COPIES_OF_AN_ANSWER, 0, MAX_HITS_BYTES);
        }

        @Override
        public void close() {
            usedBytes.addAndGet(-heldBytes.getAndSet(0));
        }

        private void hold(long bytes, String what, String remedy) {
            long held = heldBytes.addAndGet(bytes);
            if (usedBytes.addAndGet(bytes) <= limitBytes) {
                return;
            }
            heldBytes.addAndGet(-bytes);
            usedBytes.addAndGet(-bytes);
            String problem =
                    "no memory for " + what + ": the searches of a coordinator share " + (limitBytes >> 20) + " MB; ";
            throw held > limitBytes
                    ? new KindredException(ErrorCode.LIMIT_EXCEEDED, problem + remedy + ", or raise the heap")
                    : new KindredException(ErrorCode.OVERLOADED, problem + "retry when others have finished");
        }
    }
}
