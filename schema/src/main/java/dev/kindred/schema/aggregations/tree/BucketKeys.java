package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketKey;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.values.Values;
import java.util.stream.Collectors;

/** Reads the keys of finished buckets. */
public final class BucketKeys {
    private BucketKeys() {}

    /** The key's text if it has one, or else its value. */
    public static Value shown(BucketKey key) {
        return key.hasText() ? Values.of(key.getText()) : key.getValue();
    }

    public static String text(BucketKey key) {
        Value shown = shown(key);
        return Values.isNull(shown) ? "null" : Values.toText(shown);
    }

    public static String text(Bucket bucket) {
        return bucket.hasKey()
                ? text(bucket.getKey())
                : bucket.getKeysList().stream().map(BucketKeys::text).collect(Collectors.joining("|"));
    }

    /** Compares by value, part by part, with null lowest. */
    public static int compare(Bucket.Builder left, Bucket.Builder right) {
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
