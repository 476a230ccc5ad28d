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
        return fractional
                ? KeyOrder.unpack(value(index))
                : unsigned ? NumberCodec.UNSIGNED_LONG.decode(value(index)) : (double) value(index);
    }

    /** The value, or where its bucket starts if there is a rounding. */
    public long key(int index, @Nullable Rounding rounding) {
        if (rounding == null) {
            return value(index);
        }
        return rounding.startOf(
                rounding.isFractional()
                        ? KeyOrder.pack(number(index))
                        : fractional || unsigned ? (long) number(index) : value(index));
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

    private long convert(long encoded) {
        return fractional ? KeyOrder.pack(codec.decode(encoded)) : encoded;
    }
}
