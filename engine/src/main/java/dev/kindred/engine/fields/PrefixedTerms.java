package dev.kindred.engine.fields;

import java.io.IOException;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.internal.hppc.LongArrayList;
import org.apache.lucene.util.BytesRef;

/** Those terms of some doc values that have a prefix, without it. */
final class PrefixedTerms extends SortedSetDocValues {
    private final SortedSetDocValues all;
    private final int prefixBytes;
    private final long firstOrdinal;
    private final long count;
    private final LongArrayList ordinals = new LongArrayList();
    private int next;

    /** @param end the least term that is above all with the prefix */
    PrefixedTerms(SortedSetDocValues all, BytesRef prefix, BytesRef end) throws IOException {
        this.all = all;
        this.prefixBytes = prefix.length;
        this.firstOrdinal = ceiling(all, prefix);
        this.count = ceiling(all, end) - firstOrdinal;
    }

    @Override
    public long nextOrd() {
        return ordinals.get(next++);
    }

    @Override
    public int docValueCount() {
        return ordinals.size();
    }

    @Override
    public BytesRef lookupOrd(long ordinal) throws IOException {
        BytesRef term = all.lookupOrd(firstOrdinal + ordinal);
        return new BytesRef(term.bytes, term.offset + prefixBytes, term.length - prefixBytes);
    }

    @Override
    public long getValueCount() {
        return count;
    }

    @Override
    public boolean advanceExact(int target) throws IOException {
        return all.advanceExact(target) && load();
    }

    @Override
    public int docID() {
        return all.docID();
    }

    @Override
    public int nextDoc() throws IOException {
        return advance(docID() + 1);
    }

    @Override
    public int advance(int target) throws IOException {
        int doc = all.advance(target);
        while (doc != NO_MORE_DOCS && !load()) {
            doc = all.nextDoc();
        }
        return doc;
    }

    @Override
    public long cost() {
        return all.cost();
    }

    private boolean load() throws IOException {
        ordinals.elementsCount = 0;
        next = 0;
        for (int left = all.docValueCount(); left > 0; left--) {
            long ordinal = all.nextOrd() - firstOrdinal;
            if (ordinal >= 0 && ordinal < count) {
                ordinals.add(ordinal);
            }
        }
        return !ordinals.isEmpty();
    }

    private static long ceiling(SortedSetDocValues terms, BytesRef term) throws IOException {
        long found = terms.lookupTerm(term);
        return found >= 0 ? found : -1 - found;
    }
}
