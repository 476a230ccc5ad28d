package dev.kindred.engine.sort;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.search.FieldComparator;
import org.apache.lucene.search.FieldComparatorSource;
import org.apache.lucene.search.LeafFieldComparator;
import org.apache.lucene.search.Pruning;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.comparators.LongComparator;
import org.jspecify.annotations.Nullable;

/** A number, a date or a boolean, compared as the long that encodes it. */
final class NumberKey implements SortKey {
    /** Reads each hit's encoded key in a segment. */
    @FunctionalInterface
    interface Source {
        NumericDocValues open(LeafReaderContext leaf) throws IOException;
    }

    private final Source source;
    private final @Nullable String pointsField;
    private final NumberScale scale;
    private final boolean descending;
    private final long missing;

    /** @param pointsField a field whose points hold every key, so that Lucene can skip what cannot compete */
    NumberKey(Source source, @Nullable String pointsField, NumberScale scale, SortOptions options) {
        this.source = source;
        this.pointsField = pointsField;
        this.scale = scale;
        this.descending = options.descending();
        Value standIn = options.standIn();
        this.missing = standIn != null ? scale.parse(standIn) : scale.extreme(options.missingIsGreatest());
    }

    @Override
    public SortField sortField() {
        return new SortField(
                pointsField == null ? "" : pointsField,
                new FieldComparatorSource() {
                    @Override
                    public FieldComparator<?> newComparator(
                            String field, int slots, Pruning pruning, boolean reversed) {
                        return new SourceComparator(slots, field, pointsField == null ? Pruning.NONE : pruning);
                    }
                },
                descending);
    }

    @Override
    public KeyOrder order() {
        return KeyOrder.newBuilder().setDescending(descending).build();
    }

    @Override
    public Value key(@Nullable Object sorted) {
        return scale.toValue((long) requireNonNull(sorted));
    }

    @Override
    public Object parse(Value shown) {
        return Values.isNull(shown) ? missing : scale.parse(shown);
    }

    boolean isIndexed() {
        return pointsField != null;
    }

    /** See {@link HitOrder#leadingValues}. */
    @Nullable
    Query leadingValues(List<LeafReaderContext> leaves, long documents) throws IOException {
        return pointsField == null ? null : LeadingValues.of(leaves, pointsField, descending, missing, documents);
    }

    private final class SourceComparator extends LongComparator {
        SourceComparator(int slots, String field, Pruning pruning) {
            super(slots, field, missing, descending, pruning);
        }

        @Override
        public LeafFieldComparator getLeafComparator(LeafReaderContext leaf) throws IOException {
            return new LongLeafComparator(leaf) {
                @Override
                protected NumericDocValues getNumericDocValues(LeafReaderContext context, String name)
                        throws IOException {
                    return source.open(context);
                }
            };
        }
    }
}
