package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Values;
import java.util.Comparator;
import java.util.List;

/** Compares the keys of buckets, and packs numeric ones into longs that sort as they do. */
public final class KeyOrder {
    private static final NumberCodec DOUBLES = NumberCodec.DOUBLE;

    private KeyOrder() {}

    public static long pack(double value) {
        // Adding zero turns -0.0 into 0.0, so that the two share a bucket.
        return DOUBLES.encode(value + 0.0);
    }

    public static double unpack(long packed) {
        return DOUBLES.decode(packed);
    }

    /** A long as it is, or another number packed. */
    public static long pack(Value number) {
        if (number.hasUnsignedLongValue()) {
            return number.getUnsignedLongValue() ^ Long.MIN_VALUE;
        }
        return number.hasLongValue() ? number.getLongValue() : pack(number.getDoubleValue());
    }

    /** Compares two keys of one kind. Strings compare by code point, as Lucene's terms do. */
    public static int compare(Value left, Value right) {
        return left.hasStringValue()
                ? Values.compareCodePoints(left.getStringValue(), right.getStringValue())
                : Long.compare(pack(left), pack(right));
    }

    public static int compare(List<Value> left, List<Value> right) {
        int order = 0;
        for (int i = 0; order == 0 && i < left.size(); i++) {
            order = compare(left.get(i), right.get(i));
        }
        return order;
    }

    /** Compares numbers that buckets are ordered by. A bucket that has none comes last in either direction. */
    public static int compareNumbers(double left, double right, boolean descending) {
        if (Double.isNaN(left) || Double.isNaN(right)) {
            return Boolean.compare(Double.isNaN(left), Double.isNaN(right));
        }
        return descending ? Double.compare(right, left) : Double.compare(left, right);
    }

    /** The order of the keys of a composite aggregation, which may be null. */
    public static Comparator<List<Value>> compositeOrder(List<CompositeSource> sources) {
        return (left, right) -> {
            int order = 0;
            for (int i = 0; order == 0 && i < sources.size(); i++) {
                order = compare(sources.get(i), left.get(i), right.get(i));
            }
            return order;
        };
    }

    public static boolean nullsFirst(CompositeSource source) {
        return switch (source.getMissingOrder()) {
            case MISSING_BUCKET_ORDER_FIRST -> true;
            case MISSING_BUCKET_ORDER_LAST -> false;
            case MISSING_BUCKET_ORDER_LOWEST, UNRECOGNIZED -> !source.getDescending();
        };
    }

    private static int compare(CompositeSource source, Value left, Value right) {
        if (Values.isNull(left) || Values.isNull(right)) {
            int nullsLast = Boolean.compare(Values.isNull(left), Values.isNull(right));
            return nullsFirst(source) ? -nullsLast : nullsLast;
        }
        return source.getDescending() ? compare(right, left) : compare(left, right);
    }
}
