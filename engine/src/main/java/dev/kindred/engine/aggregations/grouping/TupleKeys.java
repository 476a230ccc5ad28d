package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;

/** Keys that stand for a key of one source followed by a key of another. A document has every combination of its own. */
final class TupleKeys implements KeySource {
    private static final int MAX_COMBINATIONS = 1_000_000;

    private final KeySource head;
    private final KeySource tail;
    private final Workspace workspace;
    private final BucketTable heads;
    private final BucketTable tuples;

    TupleKeys(KeySource head, KeySource tail, Workspace workspace) {
        this.head = head;
        this.tail = tail;
        this.workspace = workspace;
        this.heads = BucketTable.of(1, head, workspace);
        this.tuples = BucketTable.hashed(workspace);
    }

    /** The number of ways to pair the keys of one document, which must not be past the limit. */
    static long checkedCombinations(long firstCount, int secondCount) {
        long combinations = firstCount * secondCount;
        if (combinations > MAX_COMBINATIONS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "a document has more than " + MAX_COMBINATIONS
                            + " combinations of the values that are aggregated together");
        }
        return combinations;
    }

    @Override
    public void prepare(Buckets documents) throws IOException {
        head.prepare(documents);
        tail.prepare(documents);
    }

    @Override
    public Cursor open(LeafReaderContext segment) throws IOException {
        Cursor firsts = head.open(segment);
        Cursor seconds = tail.open(segment);
        return new Cursor(workspace) {
            @Override
            protected void read(int doc) throws IOException {
                int firstCount = firsts.load(doc);
                int secondCount = seconds.load(doc);
                checkedCombinations(firstCount, secondCount);
                for (int i = 0; i < firstCount; i++) {
                    int first = heads.bucketOf(0, firsts.value(i));
                    for (int j = 0; j < secondCount; j++) {
                        workspace.step();
                        add(tuples.bucketOf(first, seconds.value(j)));
                    }
                }
            }
        };
    }

    @Override
    public boolean isDense() {
        return true;
    }

    @Override
    public int compare(long left, long right) {
        int order = head.compare(headOf(left), headOf(right));
        return order != 0 ? order : tail.compare(tuples.keyOf((int) left), tuples.keyOf((int) right));
    }

    @Override
    public List<Value> describe(long key) {
        List<Value> parts = new ArrayList<>(head.describe(headOf(key)));
        parts.addAll(tail.describe(tuples.keyOf((int) key)));
        return parts;
    }

    private long headOf(long tuple) {
        return heads.keyOf(tuples.ownerOf((int) tuple));
    }
}
