package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.KeyOrder;
import dev.kindred.schema.values.Values;
import java.util.stream.Collectors;

/** Reads the keys of finished buckets. */
final class BucketKeys {
    private BucketKeys() {}

    /** The key's text if it has one, or else its value. */
    static Value shown(BucketKey key) {
        return key.hasText() ? Values.of(key.getText()) : key.getValue();
    }

    static String text(BucketKey key) {
        Value shown = shown(key);
        return Values.isNull(shown) ? "null" : Values.toText(shown);
    }

    static String text(Bucket bucket) {
        return bucket.hasKey()
                ? text(bucket.getKey())
                : bucket.getKeysList().stream().map(BucketKeys::text).collect(Collectors.joining("|"));
    }

    /** Compares by value, part by part, with null lowest. */
    static int compare(Bucket.Builder left, Bucket.Builder right) {
        int order = left.getKeysCount() == 0
                ? compare(left.getKey().getValue(), right.getKey().getValue())
                : 0;
        for (int i = 0; order == 0 && i < left.getKeysCount(); i++) {
            order = compare(left.getKeys(i).getValue(), right.getKeys(i).getValue());
        }
        return order;
    }

    private static int compare(Value left, Value right) {
        if (Values.isNull(left) || Values.isNull(right)) {
            return Boolean.compare(!Values.isNull(left), !Values.isNull(right));
        }
        return left.hasBoolValue()
                ? Boolean.compare(left.getBoolValue(), right.getBoolValue())
                : KeyOrder.compare(left, right);
    }
}
