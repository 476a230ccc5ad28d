package dev.kindred.engine.aggregations.execution;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.jspecify.annotations.Nullable;

/**
 * The documents that a query matches, as the members of one bucket. Unlike other members they can be tested one by one,
 * and say where they are a whole segment, so that an aggregation can work from the index there.
 */
public final class DocumentSet implements Members {
    private final Workspace workspace;

    /** For each segment, how many documents from its first on are all in the set. They take no memory. */
    private final int[] leading;

    private final @Nullable PairSet[] others;
    private int size;

    DocumentSet(Workspace workspace) {
        this.workspace = workspace;
        this.leading = new int[workspace.segments().size()];
        this.others = new PairSet[leading.length];
    }

    /** Adds the documents from one up to, but not including, another. Those of a segment must come in order. */
    void add(LeafReaderContext segment, int from, int to) {
        size += to - from;
        if (from == leading[segment.ord]) {
            leading[segment.ord] = to;
            return;
        }
        PairSet rest = others[segment.ord];
        if (rest == null) {
            rest = new PairSet(workspace, segment.reader().maxDoc(), 1);
            others[segment.ord] = rest;
        }
        for (int doc = from; doc < to; doc++) {
            rest.add(doc, 0);
        }
    }

    int size() {
        return size;
    }

    /** Whether it holds every document of a segment, which then has no deleted ones. */
    public boolean isWhole(LeafReaderContext segment) {
        return leading[segment.ord] == segment.reader().maxDoc();
    }

    public boolean contains(LeafReaderContext segment, int doc) {
        PairSet rest = others[segment.ord];
        return doc < leading[segment.ord] || (rest != null && rest.contains(doc, 0));
    }

    /** The members in some of the segments. */
    public Members in(List<LeafReaderContext> segments) {
        return visitor -> {
            for (LeafReaderContext segment : segments) {
                visit(segment, visitor);
            }
        };
    }

    @Override
    public void visit(Visitor visitor) throws IOException {
        in(workspace.segments()).visit(visitor);
    }

    private void visit(LeafReaderContext segment, Visitor visitor) throws IOException {
        PairSet rest = others[segment.ord];
        int end = leading[segment.ord];
        if (end == 0 && rest == null) {
            return;
        }
        Sink sink = visitor.open(segment);
        for (int doc = 0; doc < end; doc++) {
            workspace.step();
            sink.accept(doc, 0);
        }
        if (rest != null) {
            rest.forEach(sink::accept);
        }
    }
}
