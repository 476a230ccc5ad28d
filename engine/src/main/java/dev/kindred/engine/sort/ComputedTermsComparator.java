package dev.kindred.engine.sort;

import dev.kindred.engine.budget.SearchAccount;
import java.io.IOException;
import java.util.Comparator;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.SimpleFieldComparator;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Compares terms that are worked out for one hit at a time. */
final class ComputedTermsComparator extends SimpleFieldComparator<@Nullable BytesRef> {
    private final TermKey.KeyFunction function;
    private final Comparator<@Nullable BytesRef> order;
    private final @Nullable BytesRef[] slots;
    private final TermSlots held;
    private @Nullable BytesRef bottom;
    private @Nullable BytesRef top;
    private @Nullable BytesRef key;
    private int keyDoc = -1;
    private int docBase;

    ComputedTermsComparator(
            int slotCount, TermKey.KeyFunction function, boolean missingIsGreatest, SearchAccount account) {
        this.held = new TermSlots(account, slotCount);
        this.function = function;
        this.order = missingIsGreatest
                ? Comparator.nullsLast(BytesRef::compareTo)
                : Comparator.nullsFirst(BytesRef::compareTo);
        this.slots = new BytesRef[slotCount];
    }

    @Override
    protected void doSetNextReader(LeafReaderContext leaf) {
        docBase = leaf.docBase;
    }

    @Override
    public int compare(int left, int right) {
        return order.compare(slots[left], slots[right]);
    }

    @Override
    public int compareValues(@Nullable BytesRef left, @Nullable BytesRef right) {
        return order.compare(left, right);
    }

    @Override
    public int compareBottom(int doc) throws IOException {
        return order.compare(bottom, keyOf(doc));
    }

    @Override
    public int compareTop(int doc) throws IOException {
        return order.compare(top, keyOf(doc));
    }

    @Override
    public void copy(int slot, int doc) throws IOException {
        BytesRef term = keyOf(doc);
        slots[slot] = term == null ? null : BytesRef.deepCopyOf(held.copying(term));
    }

    @Override
    public void setBottom(int slot) {
        bottom = slots[slot];
    }

    @Override
    public void setTopValue(@Nullable BytesRef value) {
        top = value;
    }

    @Override
    public @Nullable BytesRef value(int slot) {
        return slots[slot];
    }

    private @Nullable BytesRef keyOf(int doc) throws IOException {
        if (keyDoc != docBase + doc) {
            keyDoc = docBase + doc;
            key = function.keyOf(keyDoc);
        }
        return key;
    }
}
