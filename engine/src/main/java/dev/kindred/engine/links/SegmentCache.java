package dev.kindred.engine.links;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;

/** Keeps the links of each segment for as long as the segment is open. Thread-safe. */
final class SegmentCache {
    private final Map<IndexReader.CacheKey, SegmentLinks> segments = new ConcurrentHashMap<>();

    /** Identifies a segment whatever its deletions. */
    static IndexReader.CacheKey keyOf(LeafReader segment) {
        return segment.getCoreCacheHelper().getKey();
    }

    SegmentLinks get(LeafReader segment) throws IOException {
        SegmentLinks known = segments.get(keyOf(segment));
        if (known != null) {
            return known;
        }
        SegmentLinks read = SegmentLinks.read(segment);
        segments.put(keyOf(segment), read);
        segment.getCoreCacheHelper().addClosedListener(segments::remove);
        return read;
    }

    /** Reads all segments of a reader on several threads, which is what shortens the opening of a large shard. */
    void preload(IndexReader reader) throws IOException {
        try {
            reader.leaves().parallelStream().forEach(leaf -> {
                try {
                    get(leaf.reader());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }
}
