package dev.kindred.engine.query.scoring;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;

/** One function of a {@code function_score}, before its filter and its weight. */
@FunctionalInterface
public interface DocumentFunction {
    DocumentFunction ONE = segment -> doc -> 1;

    InSegment in(LeafReaderContext segment) throws IOException;

    /** Is asked about documents in increasing order. */
    @FunctionalInterface
    interface InSegment {
        double valueOf(int doc) throws IOException;
    }
}
