package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.TermCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.HistogramBounds;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.aggregations.values.Rounding;
import dev.kindred.schema.types.RangeType;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BytesRef;

/** The keys of a histogram over a field of ranges: the starts of all the buckets that a range touches. */
record RangeKeys(ValuesSource column, Rounding rounding, HistogramBounds hardBounds, Workspace workspace)
        implements KeySource {
    RangeKeys {
        if (!Values.isNull(column.values().missing())) {
            throw KindredException.unsupported("[missing] on a field of ranges");
        }
    }

    @Override
    public Cursor open(LeafReaderContext segment) throws IOException {
        TermCursor ranges = column.openTerms(segment);
        // As in OpenSearch, hard bounds cut the ranges, so the buckets that hold the bounds are kept.
        long least = Values.isNull(hardBounds.getMin()) ? Long.MIN_VALUE : rounding.parse(hardBounds.getMin());
        long most = Values.isNull(hardBounds.getMax()) ? Long.MAX_VALUE : rounding.parse(hardBounds.getMax());
        return new Cursor(workspace) {
            @Override
            protected void read(int doc) throws IOException {
                // Ranges come by rising start, so a bucket that is not past the last one has been added already.
                long last = Long.MIN_VALUE;
                int added = 0;
                for (int i = 0, count = ranges.load(doc); i < count; i++) {
                    BytesRef range = ranges.term(ranges.value(i));
                    long from = Math.max(least, endOf(range, 0));
                    long to = Math.min(most, endOf(range, Long.BYTES));
                    if (from == Long.MIN_VALUE || to == Long.MAX_VALUE) {
                        throw KindredException.illegalArgument("a range in " + Values.quote(column.name())
                                + " is open, so its histogram needs [hard_bounds]");
                    }
                    for (long start = rounding.startOf(Math.max(from, last));
                            from <= to && start <= to;
                            start = rounding.next(start)) {
                        workspace.requireRoomForBuckets(++added);
                        workspace.step();
                        if (start > last) {
                            add(start);
                        }
                        last = Math.max(last, start);
                    }
                }
            }
        };
    }

    @Override
    public boolean isDense() {
        return false;
    }

    @Override
    public int compare(long left, long right) {
        return Long.compare(left, right);
    }

    @Override
    public List<Value> describe(long key) {
        return List.of(rounding.keyOf(key));
    }

    /** An end as the rounding takes it. An open one is the least or the greatest long. */
    private long endOf(BytesRef range, int offset) {
        long encoded = RangeType.longAt(range.bytes, range.offset + offset);
        if (encoded == Long.MIN_VALUE || encoded == Long.MAX_VALUE) {
            return encoded;
        }
        double number = column.values().type().codec().decode(encoded);
        return rounding.isFractional() ? KeyOrder.pack(number) : (long) number;
    }
}
