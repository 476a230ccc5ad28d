package dev.kindred.engine.keys;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.RamUsageEstimator;
import org.apache.lucene.util.StringHelper;
import org.jspecify.annotations.Nullable;

/**
 * A Bloom filter over the terms of one field in one segment. It speeds up the look-up of a new id, which must try every
 * segment and is found in none. It is built lazily, once the look-ups that found nothing have taken about as long as
 * building it would, so neither opening a shard nor a refresh pays for it. Until then it lets every key pass.
 * Thread-safe.
 *
 * <p>All the bits of a key lie in one word, so a test is one memory access, which Lucene's own filter does not offer.
 * It takes a byte a key and passes about one absent key in thirty.
 */
public final class KeyFilter {
    /** One look-up takes about as long as adding this many keys. */
    private static final int KEYS_PER_MISS = 16;

    private final AtomicLong misses = new AtomicLong();
    private volatile long @Nullable [] words;

    public static long hash(BytesRef key) {
        return StringHelper.murmurhash3_x64_128(key)[0];
    }

    public boolean mayContain(long hash) {
        long[] built = words;
        return built == null || (built[wordOf(hash, built)] & bitsOf(hash)) == bitsOf(hash);
    }

    /** Counts a look-up that found nothing, and builds the filter once there have been enough. */
    public void missed(Terms keys) throws IOException {
        if (words == null && misses.getAndIncrement() == keys.size() / KEYS_PER_MISS) {
            long[] built = new long[Math.toIntExact(keys.size() / Long.BYTES + 1)];
            TermsEnum terms = keys.iterator();
            for (BytesRef key = terms.next(); key != null; key = terms.next()) {
                long hash = hash(key);
                built[wordOf(hash, built)] |= bitsOf(hash);
            }
            words = built;
        }
    }

    public long memoryBytes() {
        long[] built = words;
        return built == null ? 0 : RamUsageEstimator.sizeOf(built);
    }

    private static int wordOf(long hash, long[] words) {
        return (int) (((hash >>> Integer.SIZE) * words.length) >>> Integer.SIZE);
    }

    /** A shift uses only the low six bits of its distance, so each term takes six bits of the hash. */
    private static long bitsOf(long hash) {
        return (1L << hash) | (1L << (hash >>> 6)) | (1L << (hash >>> 12)) | (1L << (hash >>> 18));
    }
}
