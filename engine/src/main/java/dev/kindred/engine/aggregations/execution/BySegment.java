package dev.kindred.engine.aggregations.execution;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;

/** Hands rising documents, numbered within the shard, to a visitor, opening each segment that has one. */
final class BySegment {
    private final List<LeafReaderContext> segments;
    private final Members.Visitor visitor;
    private Members.Sink sink = (doc, bucket) -> {};
    private int start;
    private int end;

    BySegment(List<LeafReaderContext> segments, Members.Visitor visitor) {
        this.segments = segments;
        this.visitor = visitor;
    }

    void accept(int doc, int bucket) throws IOException {
        if (doc >= end) {
            LeafReaderContext segment = segments.get(ReaderUtil.subIndex(doc, segments));
            start = segment.docBase;
            end = start + segment.reader().maxDoc();
            sink = visitor.open(segment);
        }
        sink.accept(doc - start, bucket);
    }
}
