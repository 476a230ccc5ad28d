package dev.kindred.engine.sort;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.HexFormat;
import org.apache.lucene.index.FilterSortedDocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.search.FieldComparator;
import org.apache.lucene.search.FieldComparatorSource;
import org.apache.lucene.search.Pruning;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.SortedSetSelector;
import org.apache.lucene.search.comparators.TermOrdValComparator;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** A keyword or an address, compared by its bytes. */
record TermKey(SortField sortField, SortOptions options, ValueFormat format, boolean isText) implements SortKey {
    /** The key of a hit, given by reader-wide number. It need only stay valid until the next call. */
    @FunctionalInterface
    interface KeyFunction {
        @Nullable
        BytesRef keyOf(int doc) throws IOException;
    }

    /** Compares the hits' own terms by ordinal, and skips by the postings if those hold the same terms. */
    static SortField byOrdinal(SearchField field, SortOptions options, boolean maySkip, SearchAccount account) {
        SortedSetSelector.Type selector =
                options.picksGreatest() ? SortedSetSelector.Type.MAX : SortedSetSelector.Type.MIN;
        FieldComparatorSource comparators = new FieldComparatorSource() {
            @Override
            public FieldComparator<?> newComparator(String name, int slots, Pruning pruning, boolean reversed) {
                TermSlots held = new TermSlots(account, slots);
                return new TermOrdValComparator(
                        slots, name, options.missingIsGreatest(), reversed, maySkip ? pruning : Pruning.NONE) {
                    @Override
                    protected SortedDocValues getSortedDocValues(LeafReaderContext leaf, String unused)
                            throws IOException {
                        return new FilterSortedDocValues(SortedSetSelector.wrap(field.terms(leaf.reader()), selector)) {
                            @Override
                            public BytesRef lookupOrd(int ordinal) throws IOException {
                                return held.copying(super.lookupOrd(ordinal));
                            }
                        };
                    }
                };
            }
        };
        return new SortField(field.name(), comparators, options.descending());
    }

    /** Compares keys that are worked out for each hit. */
    static SortField byValue(KeyFunction function, SortOptions options, SearchAccount account) {
        FieldComparatorSource comparators = new FieldComparatorSource() {
            @Override
            public FieldComparator<?> newComparator(String name, int slots, Pruning pruning, boolean reversed) {
                return new ComputedTermsComparator(slots, function, options.missingIsGreatest(), account);
            }
        };
        return new SortField("", comparators, options.descending());
    }

    @Override
    public KeyOrder order() {
        return KeyOrder.newBuilder()
                .setDescending(options.descending())
                .setNullsFirst(options.missingFirst())
                .build();
    }

    @Override
    public Value key(@Nullable Object sorted) {
        return sorted == null || isText
                ? shown(sorted)
                : Values.of(HexFormat.of().formatHex(bytesOf(sorted)));
    }

    @Override
    public Value shown(@Nullable Object sorted) {
        return sorted == null ? Values.NULL : Values.of(format.format(bytesOf(sorted)));
    }

    @Override
    public @Nullable Object parse(Value shown) {
        return Values.isNull(shown) ? null : new BytesRef(format.parseTerm(shown));
    }

    private static byte[] bytesOf(Object sorted) {
        return BytesRef.deepCopyOf((BytesRef) sorted).bytes;
    }
}
