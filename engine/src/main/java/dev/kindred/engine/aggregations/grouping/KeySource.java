package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.v1.Value;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;

/** Gives each document its distinct bucket keys, as longs that mean the same in every segment. */
interface KeySource {
    /** Announces documents that cursors will be asked about. */
    default void prepare(Buckets documents) throws IOException {}

    Cursor open(LeafReaderContext segment) throws IOException;

    /** Takes the number of documents with a key. It may come in several parts. */
    @FunctionalInterface
    interface Counter {
        void add(long key, int documents);
    }

    /** Counts all the documents of a segment from its index. If that cannot be done, it counts none and returns false. */
    default boolean countAll(LeafReaderContext segment, Counter counter) throws IOException {
        return false;
    }

    /** Whether keys count up from 0, so that they can index an array. */
    boolean isDense();

    int compare(long left, long right);

    /** A key as it is sent to the coordinator. */
    List<Value> describe(long key);

    static KeySource of(ValuesSource column, TermFilter filter, Workspace workspace) {
        return column.holdsTerms()
                ? new TermKeys(column, filter.ofTerms(column), workspace)
                : new NumberKeys(column, null, filter.ofNumbers(column), workspace);
    }
}
