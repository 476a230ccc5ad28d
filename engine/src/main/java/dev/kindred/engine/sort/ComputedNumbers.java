package dev.kindred.engine.sort;

import java.io.IOException;
import java.util.OptionalLong;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;

/** Numeric keys that are computed for one hit at a time. It cannot iterate, so the comparator must not skip. */
final class ComputedNumbers extends NumericDocValues {
    /** The key of a hit, given by reader-wide number. */
    @FunctionalInterface
    interface KeyFunction {
        OptionalLong keyOf(int doc) throws IOException;
    }

    private final KeyFunction function;
    private final int docBase;
    private int doc = -1;
    private OptionalLong key = OptionalLong.empty();

    ComputedNumbers(LeafReaderContext leaf, KeyFunction function) {
        this.function = function;
        this.docBase = leaf.docBase;
    }

    @Override
    public boolean advanceExact(int target) throws IOException {
        // A comparator asks twice about a hit that competes.
        if (target != doc) {
            doc = target;
            key = function.keyOf(docBase + target);
        }
        return key.isPresent();
    }

    @Override
    public long longValue() {
        return key.orElseThrow();
    }

    @Override
    public int docID() {
        return doc;
    }

    @Override
    public int nextDoc() {
        throw new UnsupportedOperationException();
    }

    @Override
    public int advance(int target) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long cost() {
        return 0;
    }
}
