package dev.kindred.engine.codec;

import java.io.IOException;
import org.apache.lucene.index.NumericDocValues;

/** Norms on their way to disk, with a placeholder for each document that has none. They are read only in order. */
final class PaddedNorms extends NumericDocValues {
    private final NumericDocValues sparse;
    private final int maxDoc;
    private int doc = -1;

    PaddedNorms(NumericDocValues sparse, int maxDoc) {
        this.sparse = sparse;
        this.maxDoc = maxDoc;
    }

    @Override
    public int docID() {
        return doc;
    }

    @Override
    public int nextDoc() throws IOException {
        if (sparse.docID() == doc) {
            sparse.nextDoc();
        }
        doc = doc + 1 < maxDoc ? doc + 1 : NO_MORE_DOCS;
        return doc;
    }

    @Override
    public int advance(int target) throws IOException {
        return slowAdvance(target);
    }

    @Override
    public boolean advanceExact(int target) throws IOException {
        return target == doc || advance(target) == target;
    }

    @Override
    public long longValue() throws IOException {
        return sparse.docID() == doc ? sparse.longValue() : DenseNormsFormat.PLACEHOLDER;
    }

    @Override
    public long cost() {
        return maxDoc;
    }
}
