package dev.kindred.engine.sort;

import dev.kindred.engine.fields.SearchField;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.IOFunction;
import org.jspecify.annotations.Nullable;

/** Reads doc values in any order of documents, by opening a segment's iterator again when it must go back. */
final class RandomAccessValues<T extends DocIdSetIterator> {
    /** Moves an iterator to a document, and says whether that has a value. */
    @FunctionalInterface
    private interface Seek<T> {
        boolean advanceExact(T values, int doc) throws IOException;
    }

    private final List<LeafReaderContext> leaves;
    private final IOFunction<LeafReaderContext, T> open;
    private final Seek<T> seek;
    private final List<@Nullable T> iterators;

    private RandomAccessValues(List<LeafReaderContext> leaves, IOFunction<LeafReaderContext, T> open, Seek<T> seek) {
        this.leaves = leaves;
        this.open = open;
        this.seek = seek;
        this.iterators = new ArrayList<>(leaves.size());
        leaves.forEach(leaf -> iterators.add(null));
    }

    static RandomAccessValues<SortedNumericDocValues> numbers(SearchField field, List<LeafReaderContext> leaves) {
        return new RandomAccessValues<>(
                leaves, leaf -> field.exactNumbers(leaf.reader()), SortedNumericDocValues::advanceExact);
    }

    static RandomAccessValues<SortedNumericDocValues> points(SearchField field, List<LeafReaderContext> leaves) {
        return new RandomAccessValues<>(
                leaves, leaf -> field.numbers(leaf.reader()), SortedNumericDocValues::advanceExact);
    }

    static RandomAccessValues<SortedSetDocValues> terms(SearchField field, List<LeafReaderContext> leaves) {
        return new RandomAccessValues<>(leaves, leaf -> field.terms(leaf.reader()), SortedSetDocValues::advanceExact);
    }

    /** An iterator that stands on a document, given by reader-wide number; null if that has no value. */
    @Nullable
    T at(int doc) throws IOException {
        LeafReaderContext leaf = leaves.get(ReaderUtil.subIndex(doc, leaves));
        int local = doc - leaf.docBase;
        T values = iterators.get(leaf.ord);
        if (values == null || values.docID() >= local) {
            values = open.apply(leaf);
            iterators.set(leaf.ord, values);
        }
        return seek.advanceExact(values, local) ? values : null;
    }
}
