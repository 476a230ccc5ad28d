package dev.kindred.engine.documents;

import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.StringHelper;
import org.jspecify.annotations.Nullable;

/** Counts the distinct terms of one document by their hashes, in fixed memory. The count may be a little low, but is
 * the same on every copy of a shard. */
final class DistinctTerms {
    private static final int BITS = 1 << 24;
    /** The first terms are not counted, so that only a very large document allocates the bit set. */
    private static final int UNCOUNTED_TERMS = 20_000;

    private @Nullable FixedBitSet seen;
    private int uncounted;
    private int count;

    /** Returns the heap that this call took. */
    int add(String field, BytesRef term) {
        int takenBytes = 0;
        if (seen == null) {
            if (++uncounted < UNCOUNTED_TERMS) {
                return 0;
            }
            seen = new FixedBitSet(BITS);
            takenBytes = BITS / Byte.SIZE;
        }
        // BytesRef.hashCode is seeded anew in each JVM.
        if (!seen.getAndSet(StringHelper.murmurhash3_x86_32(term, field.hashCode()) & (BITS - 1))) {
            count++;
        }
        return takenBytes;
    }

    int count() {
        return count;
    }
}
