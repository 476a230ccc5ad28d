package dev.kindred.coordinator.documents;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Makes ids of 20 URL-safe characters. Ids made close in time share a prefix, which Lucene stores and finds cheaply;
 * the random tail keeps coordinators apart.
 */
final class DocumentIds {
    private static final int BYTES = 15;

    private final byte[] origin = new byte[6];
    private final AtomicLong last = new AtomicLong();

    DocumentIds() {
        new SecureRandom().nextBytes(origin);
    }

    String next() {
        // Never repeats, even if the clock steps back: the low bits count within a millisecond.
        long tick = last.accumulateAndGet(System.currentTimeMillis() << 16, (before, now) -> Math.max(before + 1, now));
        byte[] id = ByteBuffer.allocate(BYTES)
                .put(Byte.MAX_VALUE)
                .putLong(tick)
                .put(origin)
                .array();
        return Base64.getUrlEncoder().encodeToString(id);
    }
}
