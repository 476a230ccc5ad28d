package dev.kindred.engine.aggregations.execution;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;

/**
 * Which documents are in which buckets. They can be visited any number of times, always by rising document. A document
 * in several buckets comes once for each, and never twice for one.
 */
@FunctionalInterface
public interface Members {
    void visit(Visitor visitor) throws IOException;

    @FunctionalInterface
    interface Visitor {
        /** Starts a segment, which ends the one before. */
        Sink open(LeafReaderContext segment) throws IOException;
    }

    @FunctionalInterface
    interface Sink {
        /** Takes a document, numbered within its segment. */
        void accept(int doc, int bucket) throws IOException;
    }

    /** Turns each member into any number of members with the same document. */
    @FunctionalInterface
    interface Split {
        Sink open(LeafReaderContext segment, Sink out) throws IOException;
    }

    /** A view that takes no memory: the split is done anew on each visit. */
    default Members split(Split split) {
        return visitor -> visit(segment -> split.open(segment, visitor.open(segment)));
    }
}
