package dev.kindred.engine.codec;

import java.io.IOException;
import org.apache.lucene.index.FilterNumericDocValues;
import org.apache.lucene.index.NumericDocValues;

/** Stored norms, in which a document with a placeholder has none. */
final class UnpaddedNorms extends FilterNumericDocValues {
    private long norm;

    UnpaddedNorms(NumericDocValues stored) {
        super(stored);
    }

    @Override
    public int nextDoc() throws IOException {
        return skipPlaceholders(in.nextDoc());
    }

    @Override
    public int advance(int target) throws IOException {
        return skipPlaceholders(in.advance(target));
    }

    @Override
    public boolean advanceExact(int target) throws IOException {
        return in.advanceExact(target) && load();
    }

    @Override
    public long longValue() {
        return norm;
    }

    @Override
    public void longValues(int size, int[] docs, long[] norms, long missing) throws IOException {
        in.longValues(size, docs, norms, missing);
        for (int index = 0; index < size; index++) {
            if (norms[index] == DenseNormsFormat.PLACEHOLDER) {
                norms[index] = missing;
            }
        }
        if (size > 0) {
            norm = norms[size - 1];
        }
    }

    private int skipPlaceholders(int first) throws IOException {
        int doc = first;
        while (doc != NO_MORE_DOCS && !load()) {
            doc = in.nextDoc();
        }
        return doc;
    }

    private boolean load() throws IOException {
        norm = in.longValue();
        return norm != DenseNormsFormat.PLACEHOLDER;
    }
}
