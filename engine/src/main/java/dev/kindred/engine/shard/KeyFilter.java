package dev.kindred.engine.shard;

import java.io.IOException;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;

/**
 * A Bloom filter over the keys of one segment: a new id is looked for in every segment, and is in none.
 *
 * <p>All the bits of a key lie in one word, so a test is one memory access, which Lucene's own filter does not offer.
 * It takes 10 bits a key and passes about 2% of absent ones.
 */
final class KeyFilter {
    private static final int BITS_PER_KEY = 10;

    private final long[] words;

    KeyFilter(Terms keys) throws IOException {
        words = new long[Math.toIntExact(keys.size() * BITS_PER_KEY / Long.SIZE + 1)];
        TermsEnum terms = keys.iterator();
        for (BytesRef key = terms.next(); key != null; key = terms.next()) {
            long hash = hash(key);
            words[wordOf(hash)] |= bitsOf(hash);
        }
    }

    static long hash(BytesRef key) {
        return StringHelper.murmurhash3_x64_128(key)[0];
    }

    boolean mayContain(long hash) {
        long bits = bitsOf(hash);
        return (words[wordOf(hash)] & bits) == bits;
    }

    private int wordOf(long hash) {
        return (int) (((hash >>> Integer.SIZE) * words.length) >>> Integer.SIZE);
    }

    /** A shift uses only the low six bits of its distance, so each term takes six bits of the hash. */
    private static long bitsOf(long hash) {
        return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12) | 1L << (hash >>> 18) | 1L << (hash >>> 24);
    }
}
