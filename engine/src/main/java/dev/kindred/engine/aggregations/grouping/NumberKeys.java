package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.values.Rounding;
import java.io.IOException;
import java.util.List;
import java.util.function.LongPredicate;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.util.Counter;
import org.jspecify.annotations.Nullable;

/**
 * Keys that are numbers, or the starts of their buckets if there is a rounding.
 *
 * @param accepted tells which keys get a bucket
 */
record NumberKeys(ValuesSource column, @Nullable Rounding rounding, LongPredicate accepted, Workspace workspace)
        implements KeySource {
    @Override
    public Cursor open(LeafReaderContext segment) throws IOException {
        NumberCursor numbers = column.openNumbers(segment);
        return new Cursor(workspace) {
            @Override
            protected void read(int doc) throws IOException {
                for (int i = 0, count = numbers.load(doc); i < count; i++) {
                    long key = numbers.key(i, rounding);
                    if (accepted.test(key)) {
                        addDistinct(key);
                    }
                }
            }
        };
    }

    @Override
    public boolean countAll(LeafReaderContext segment, Counter counter) throws IOException {
        PointValues points = column.points(segment);
        if (points == null) {
            return false;
        }
        Counter ofAccepted = (key, documents) -> {
            if (accepted.test(key)) {
                counter.add(key, documents);
            }
        };
        new PointCounts(column.openNumbers(segment), rounding, ofAccepted, workspace).count(points);
        return true;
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
        return List.of(column.keyOf(key, rounding));
    }
}
