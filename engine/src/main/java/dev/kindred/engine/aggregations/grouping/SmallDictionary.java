package dev.kindred.engine.aggregations.grouping;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.kindred.engine.aggregations.values.TermCursor;
import dev.kindred.runtime.memory.HeapPlan;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;

/**
 * The terms of one field of one segment, uncompressed, where they are few. Decompressing them is otherwise most of the
 * cost of a terms aggregation over thousands of documents. Each is built at first use and serves for the life of its
 * segment, within a share of the heap.
 */
final class SmallDictionary {
    private static final int MAX_TERMS = 1 << 16;
    private static final int MAX_BYTES = 1 << 20;
    private static final int ENTRY_BYTES = 200;

    private static final Cache<Key, SmallDictionary> CACHE = CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumWeight(HeapPlan.ofJvm().bytes(HeapPlan.Part.TERM_DICTIONARIES))
            .weigher((Key key, SmallDictionary value) ->
                    ENTRY_BYTES + value.bytes.length + value.starts.length * Integer.BYTES)
            .build();

    private final byte[] bytes;
    private final int[] starts;

    /** Lucene keeps listeners in a set, so a dictionary that is evicted and rebuilt does not add a second one. */
    private record Key(IndexReader.CacheKey segment, String field) implements IndexReader.ClosedListener {
        @Override
        public void onClose(IndexReader.CacheKey closed) {
            CACHE.invalidate(this);
        }
    }

    private SmallDictionary(TermCursor cursor) throws IOException {
        BytesRefBuilder all = new BytesRefBuilder();
        int[] offsets = new int[cursor.ordinalBound()];
        int count = 0;
        while (!cursor.isMissing(count) && all.length() < MAX_BYTES) {
            all.append(cursor.term(count));
            offsets[++count] = all.length();
        }
        this.bytes = Arrays.copyOf(all.bytes(), all.length());
        this.starts = Arrays.copyOf(offsets, count + 1);
    }

    static boolean isSmall(TermCursor cursor) {
        return cursor.ordinalBound() <= MAX_TERMS;
    }

    static SmallDictionary of(LeafReaderContext segment, String field, TermCursor cursor) throws IOException {
        IndexReader.CacheHelper core = segment.reader().getCoreCacheHelper();
        if (core == null || cursor.ordinalBound() <= 2) {
            return new SmallDictionary(cursor);
        }
        Key key = new Key(core.getKey(), field);
        SmallDictionary dictionary = CACHE.getIfPresent(key);
        if (dictionary == null) {
            dictionary = new SmallDictionary(cursor);
            CACHE.put(key, dictionary);
            core.addClosedListener(key);
        }
        return dictionary;
    }

    /** If the terms are long, only the first ones are held. */
    boolean holds(int ordinal) {
        return ordinal < starts.length - 1;
    }

    /** Points {@code term} at the bytes of an ordinal, and returns it. */
    BytesRef term(int ordinal, BytesRef term) {
        term.bytes = bytes;
        term.offset = starts[ordinal];
        term.length = starts[ordinal + 1] - starts[ordinal];
        return term;
    }
}
