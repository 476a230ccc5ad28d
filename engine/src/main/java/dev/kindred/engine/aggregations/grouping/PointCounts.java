package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.schema.aggregations.values.Rounding;
import java.io.IOException;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.index.PointValues;
import org.jspecify.annotations.Nullable;

/**
 * Counts a segment's documents by key from the tree of its points, one to a document. A branch that lies within one
 * bucket is counted by its size, so only the leaves in which a bucket ends are read.
 */
final class PointCounts implements PointValues.IntersectVisitor {
    private final NumberCursor numbers;
    private final @Nullable Rounding rounding;
    private final KeySource.Counter counter;
    private final Workspace workspace;

    /** Points come in order, so those of one key are added up before they are passed on. */
    private long runKey;

    private int runLength;

    PointCounts(NumberCursor numbers, @Nullable Rounding rounding, KeySource.Counter counter, Workspace workspace) {
        this.numbers = numbers;
        this.rounding = rounding;
        this.counter = counter;
        this.workspace = workspace;
    }

    void count(PointValues points) throws IOException {
        count(points.getPointTree());
        endRun();
    }

    @Override
    public void visit(int doc, byte[] point) {
        add(numbers.keyOfIndexed(decode(point), rounding), 1);
    }

    @Override
    public void visit(int doc) {
        throw new IllegalStateException("every point is compared");
    }

    @Override
    public PointValues.Relation compare(byte[] least, byte[] greatest) {
        return PointValues.Relation.CELL_CROSSES_QUERY;
    }

    private void count(PointValues.PointTree branch) throws IOException {
        long least = decode(branch.getMinPackedValue());
        if (numbers.haveOneKey(least, decode(branch.getMaxPackedValue()), rounding)) {
            add(numbers.keyOfIndexed(least, rounding), Math.toIntExact(branch.size()));
        } else if (branch.moveToChild()) {
            do {
                count(branch);
            } while (branch.moveToSibling());
            branch.moveToParent();
        } else {
            branch.visitDocValues(this);
        }
    }

    private void add(long key, int documents) {
        workspace.step();
        if (key != runKey) {
            endRun();
            runKey = key;
        }
        runLength += documents;
    }

    private void endRun() {
        if (runLength > 0) {
            counter.add(runKey, runLength);
            runLength = 0;
        }
    }

    private static long decode(byte[] point) {
        return LongPoint.decodeDimension(point, 0);
    }
}
