package dev.kindred.engine.aggregations.execution;

import com.google.protobuf.MessageLite;
import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import dev.kindred.schema.aggregations.values.FieldResolver;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.IORunnable;

/** What the aggregators of one shard search share: the shard, and the limits on their memory, results and time. */
public final class Workspace {
    private static final String PURPOSE = "the aggregations";
    private static final long RESERVE_STEP_BYTES = 64 * 1024;
    private static final int STEPS_BETWEEN_CHECKS = 4096;
    private static final int MAX_ARRAY_LENGTH = 1 << 30;

    private final ShardScope scope;
    private final QueryContext context;
    private final ResultAllowance results;
    private long scratchBytes;
    private long reservedBytes;
    private int stepsUntilCheck;
    private boolean provisional;

    public Workspace(ShardScope scope, long maxResultBytes) {
        this.scope = scope;
        this.context = scope.compiler().context();
        this.results = new ResultAllowance(ResultAllowance.MAX_SHARD_BUCKETS, maxResultBytes, bytes -> settle());
    }

    public ShardScope scope() {
        return scope;
    }

    public QueryCompiler compiler() {
        return scope.compiler();
    }

    public QueryContext context() {
        return context;
    }

    public FieldResolver fields() {
        return new FieldResolver(List.of(context.fields().schema()), context.nowMillis());
    }

    public List<LeafReaderContext> segments() {
        return context.searcher().getIndexReader().leaves();
    }

    public int maxDoc() {
        return context.searcher().getIndexReader().maxDoc();
    }

    /** Counts a small unit of work, and now and then stops a search that was cancelled. */
    public void step() {
        if (--stepsUntilCheck < 0) {
            stepsUntilCheck = STEPS_BETWEEN_CHECKS;
            context.account().checkCancelled();
        }
    }

    /** Charges heap that is about to be allocated. It is cheap enough to call for single objects. */
    public void reserve(long bytes) {
        scratchBytes += bytes;
        settle();
    }

    public void release(long bytes) {
        scratchBytes -= bytes;
        long spare = reservedBytes - scratchBytes - results.bytes() - RESERVE_STEP_BYTES;
        if (spare > 0) {
            context.account().release(spare);
            reservedBytes -= spare;
        }
    }

    public long scratchBytes() {
        return scratchBytes;
    }

    public int[] newInts(long length) {
        return new int[reserveArray(length, Integer.BYTES)];
    }

    public long[] newLongs(long length) {
        return new long[reserveArray(length, Long.BYTES)];
    }

    public double[] newDoubles(long length) {
        return new double[reserveArray(length, Double.BYTES)];
    }

    /** A copy that is at least twice as long, and long enough for an index. */
    public int[] grow(int[] array, int index) {
        int[] larger = Arrays.copyOf(array, reserveArray(Math.max(index + 1L, 2L * array.length), Integer.BYTES));
        release((long) array.length * Integer.BYTES);
        return larger;
    }

    /** A copy that is at least twice as long, and long enough for an index. */
    public long[] grow(long[] array, int index) {
        long[] larger = Arrays.copyOf(array, reserveArray(Math.max(index + 1L, 2L * array.length), Long.BYTES));
        discard(array);
        return larger;
    }

    public void discard(long[] array) {
        release((long) array.length * Long.BYTES);
    }

    /** Charges an array that is about to be allocated, and returns its length. */
    public int reserveArray(long length, int elementBytes) {
        if (length > MAX_ARRAY_LENGTH) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "an aggregation needs more than " + MAX_ARRAY_LENGTH + " entries on one shard");
        }
        reserve(length * elementBytes);
        return (int) length;
    }

    /** Counts buckets that will be sent to the coordinator. */
    public void addBuckets(long count) {
        results.addBuckets(count);
    }

    public void requireRoomForBuckets(long count) {
        results.requireRoomFor(count);
    }

    /** Charges a part of the result, which is held until the search ends. */
    public <M extends MessageLite> M keep(M part) {
        if (!provisional) {
            results.add(part);
        }
        step();
        return part;
    }

    /** Runs aggregators whose partial results are only read and dropped, and takes back their memory. */
    public void provisionally(IORunnable work) throws IOException {
        long held = scratchBytes;
        provisional = true;
        work.run();
        provisional = false;
        release(scratchBytes - held);
    }

    private void settle() {
        long lacking = scratchBytes + results.bytes() - reservedBytes;
        if (lacking > 0) {
            context.account().reserve(lacking + RESERVE_STEP_BYTES, PURPOSE);
            reservedBytes += lacking + RESERVE_STEP_BYTES;
        }
    }
}
