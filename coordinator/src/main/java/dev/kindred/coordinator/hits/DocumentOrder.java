package dev.kindred.coordinator.hits;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.v1.Value;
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
        boolean leftIsNull = left.getKindCase() == Value.KindCase.KIND_NOT_SET;
        boolean rightIsNull = right.getKindCase() == Value.KindCase.KIND_NOT_SET;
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
            return compareCodePoints(left.getStringValue(), right.getStringValue());
        }
        if (left.hasLongValue() && right.hasLongValue()) {
            return Long.compare(left.getLongValue(), right.getLongValue());
        }
        return Double.compare(numberOf(left), numberOf(right));
    }

    /** Lucene orders terms by their UTF-8 bytes, which differs from {@link String#compareTo} past U+FFFF. */
    private static int compareCodePoints(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            if (left.charAt(i) != right.charAt(i)) {
                return Integer.compare(left.codePointAt(i), right.codePointAt(i));
            }
        }
        return Integer.compare(left.length(), right.length());
    }

    private static double numberOf(Value key) {
        if (key.hasLongValue()) {
            return (double) key.getLongValue();
        }
        return key.hasFloatValue() ? key.getFloatValue() : key.getDoubleValue();
    }
}
