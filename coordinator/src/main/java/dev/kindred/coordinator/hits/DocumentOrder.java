package dev.kindred.coordinator.hits;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;

/** Compares the documents of rankings as the shards did, from their keys alone. */
final class DocumentOrder implements Comparator<RankedDocument> {
    private final List<KeyOrder> order;

    DocumentOrder(List<KeyOrder> order) {
        this.order = order;
    }

    @Override
    public int compare(RankedDocument left, RankedDocument right) {
        if (order.isEmpty()) {
            return Float.compare(right.getScore(), left.getScore());
        }
        for (int i = 0; i < order.size(); i++) {
            int comparison = compareKeys(order.get(i), left.getKeys(i), right.getKeys(i));
            if (comparison != 0) {
                return comparison;
            }
        }
        return 0;
    }

    private static int compareKeys(KeyOrder order, Value left, Value right) {
        boolean leftIsNull = Values.isNull(left);
        boolean rightIsNull = Values.isNull(right);
        if (leftIsNull || rightIsNull) {
            return order.getNullsFirst()
                    ? Boolean.compare(rightIsNull, leftIsNull)
                    : Boolean.compare(leftIsNull, rightIsNull);
        }
        return order.getDescending() ? compareValues(right, left) : compareValues(left, right);
    }

    private static int compareValues(Value left, Value right) {
        if (left.hasStringValue() != right.hasStringValue()) {
            throw KindredException.illegalArgument(
                    "cannot sort by a field that is a number in one index and text in another");
        }
        if (left.hasStringValue()) {
            return Values.compareCodePoints(left.getStringValue(), right.getStringValue());
        }
        if (left.hasLongValue() && right.hasLongValue()) {
            return Long.compare(left.getLongValue(), right.getLongValue());
        }
        if (isInteger(left) && isInteger(right)) {
            return new BigInteger(Values.toText(left)).compareTo(new BigInteger(Values.toText(right)));
        }
        return Double.compare(Values.toDouble(left), Values.toDouble(right));
    }

    private static boolean isInteger(Value value) {
        return value.hasLongValue() || value.hasUnsignedLongValue();
    }
}
