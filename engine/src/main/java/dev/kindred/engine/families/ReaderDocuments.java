package dev.kindred.engine.families;

import dev.kindred.engine.fields.SegmentDocuments;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;

/** Reads the documents of a whole reader, by reader-wide number. For one thread. */
final class ReaderDocuments {
    private final List<LeafReaderContext> leaves;
    private final List<SegmentDocuments> segments;

    /** Reads something of a document that is numbered within its segment. */
    @FunctionalInterface
    interface Part<T> {
        T of(SegmentDocuments segment, int doc) throws IOException;
    }

    ReaderDocuments(IndexReader reader) {
        this.leaves = reader.leaves();
        this.segments =
                leaves.stream().map(leaf -> new SegmentDocuments(leaf.reader())).toList();
    }

    <T> T read(int doc, Part<T> part) throws IOException {
        int leaf = ReaderUtil.subIndex(doc, leaves);
        return part.of(segments.get(leaf), doc - leaves.get(leaf).docBase);
    }
}
