package dev.kindred.engine.sort;

import static java.util.Objects.requireNonNull;

import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.search.SortField;
import org.jspecify.annotations.Nullable;

/**
 * {@code _doc}, or {@code _shard_doc}, which is unique among the shards of a point in time.
 *
 * @param shardPosition the upper half of the key; 0 for {@code _doc}
 */
record PositionKey(boolean descending, int shardPosition) implements SortKey {
    @Override
    public SortField sortField() {
        return new SortField(null, SortField.Type.DOC, descending);
    }

    @Override
    public KeyOrder order() {
        return KeyOrder.newBuilder().setDescending(descending).build();
    }

    @Override
    public Value key(@Nullable Object sorted) {
        return Values.of(firstKey() + (int) requireNonNull(sorted));
    }

    @Override
    public Object parse(Value shown) {
        // A key of another shard lies before or after every document of this one.
        return Math.clamp(Math.max(Values.toLong(shown), -1) - firstKey(), -1, IndexWriter.MAX_DOCS);
    }

    private long firstKey() {
        return (long) shardPosition << Integer.SIZE;
    }
}
