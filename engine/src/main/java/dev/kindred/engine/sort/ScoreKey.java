package dev.kindred.engine.sort;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import org.apache.lucene.search.SortField;
import org.jspecify.annotations.Nullable;

/** {@code _score}. */
record ScoreKey(boolean descending) implements SortKey {
    @Override
    public SortField sortField() {
        return new SortField(null, SortField.Type.SCORE, !descending);
    }

    @Override
    public KeyOrder order() {
        return KeyOrder.newBuilder().setDescending(descending).build();
    }

    @Override
    public Value key(@Nullable Object sorted) {
        return Values.of((float) requireNonNull(sorted));
    }

    @Override
    public Object parse(Value shown) {
        return (float) Values.toDouble(shown);
    }
}
