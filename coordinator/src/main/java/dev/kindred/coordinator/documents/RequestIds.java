package dev.kindred.coordinator.documents;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Names batches, so that a shard knows a retry. An id is this process's random origin and a rising count, by which a
 * shard can also tell a retry that is too old for it to remember.
 */
final class RequestIds {
    private final long origin = new SecureRandom().nextLong();
    private final AtomicLong count = new AtomicLong();

    ByteString next() {
        return ByteString.copyFrom(ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(origin)
                .putLong(count.incrementAndGet())
                .array());
    }
}
