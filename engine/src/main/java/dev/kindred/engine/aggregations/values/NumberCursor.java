package dev.kindred.engine.aggregations.values;

import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.proto.v1.TermKind;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.aggregations.values.Rounding;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.jspecify.annotations.Nullable;

/** The numbers of each document, rising and with repeats. A value is an integer, or another number packed by {@link KeyOrder}. */
public final class NumberCursor extends Cursor {
    private final SortedNumericDocValues numbers;
    private final @Nullable NumericDocValues single;
    private final NumberCodec codec;
    private final boolean fractional;
    private final boolean unsigned;
    private final boolean hasMissing;
    private final long missing;

    NumberCursor(SortedNumericDocValues numbers, NumberCodec codec, TermKind kind, Value missing, Workspace workspace) {
        super(workspace);
        this.numbers = numbers;
        this.single = DocValues.unwrapSingleton(numbers);
        this.codec = codec;
        this.fractional = kind == TermKind.TERM_KIND_DOUBLE;
        this.unsigned = kind == TermKind.TERM_KIND_UNSIGNED_LONG;
        this.hasMissing = !Values.isNull(missing);
        this.missing = hasMissing ? KeyOrder.pack(missing) : 0;
    }

    public double number(int index) {
        return toDouble(value(index));
    }

    /** The value, or where its bucket starts if there is a rounding. */
    public long key(int index, @Nullable Rounding rounding) {
        return keyOf(value(index), rounding);
    }

    /** Like {@link #key}, for a number as the field's points hold it. */
    public long keyOfIndexed(long encoded, @Nullable Rounding rounding) {
        return keyOf(convert(encoded), rounding);
    }

    /** Whether all the indexed numbers from one to another have the same key. */
    public boolean haveOneKey(long least, long greatest, @Nullable Rounding rounding) {
        long key = keyOfIndexed(least, rounding);
        if (key != keyOfIndexed(greatest, rounding)) {
            return false;
        }
        // Where clocks were set back across midnight, a day goes on after the next has begun.
        return rounding == null || rounding.isFractional() || toLong(convert(greatest)) < rounding.next(key);
    }

    @Override
    protected void read(int doc) throws IOException {
        if (single != null ? !single.advanceExact(doc) : !numbers.advanceExact(doc)) {
            if (hasMissing) {
                add(missing);
            }
        } else if (single != null) {
            add(convert(single.longValue()));
        } else {
            for (int left = numbers.docValueCount(); left > 0; left--) {
                add(convert(numbers.nextValue()));
            }
        }
    }

    private long keyOf(long value, @Nullable Rounding rounding) {
        if (rounding == null) {
            return value;
        }
        return rounding.startOf(rounding.isFractional() ? KeyOrder.pack(toDouble(value)) : toLong(value));
    }

    private double toDouble(long value) {
        return fractional
                ? KeyOrder.unpack(value)
                : unsigned ? NumberCodec.UNSIGNED_LONG.decode(value) : (double) value;
    }

    private long toLong(long value) {
        return fractional || unsigned ? (long) toDouble(value) : value;
    }

    private long convert(long encoded) {
        return fractional ? KeyOrder.pack(codec.decode(encoded)) : encoded;
    }
}
