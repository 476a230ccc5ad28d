package dev.kindred.engine.aggregations.metrics;

import com.tdunning.math.stats.MergingDigest;
import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialDigest;
import dev.kindred.schema.aggregations.metrics.DigestBasedSpec;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A t-digest for each owner, as {@code percentiles} needs. A digest takes tens of kilobytes however little it holds, so
 * an owner keeps its raw values until they take half as much memory as a digest would.
 */
public final class DigestAggregator implements Aggregator {
    /** A digest has five arrays of doubles, the longest about ten times its compression. */
    private static final int DIGEST_BYTES_A_UNIT = 300;

    private static final int LEAST_DIGEST_BYTES = 4096;
    private static final long[] NONE = new long[0];

    private final Workspace workspace;
    private final ValuesSource column;
    private final double compression;
    private final long digestBytes;
    /** For each owner, the bits of the values that are not in a digest yet. */
    private long[][] pending = new long[0][];

    private int[] pendingCounts = new int[0];
    private @Nullable MergingDigest[] digests = new MergingDigest[0];

    public DigestAggregator(DigestBasedSpec spec, Workspace workspace) {
        this.workspace = workspace;
        this.column = new ValuesSource(spec.values(workspace.fields()), workspace);
        this.compression = spec.compression();
        this.digestBytes = LEAST_DIGEST_BYTES + (long) (compression * DIGEST_BYTES_A_UNIT);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        pending = new long[workspace.reserveArray(owners.count(), 3 * Long.BYTES)][];
        Arrays.fill(pending, NONE);
        pendingCounts = workspace.newInts(owners.count());
        digests = new MergingDigest[workspace.reserveArray(owners.count(), Long.BYTES)];
        owners.visit(segment -> {
            NumberCursor numbers = column.openNumbers(segment);
            return (doc, owner) -> {
                for (int i = 0, count = numbers.load(doc); i < count; i++) {
                    add(owner, numbers.number(i));
                }
            };
        });
        return owner -> {
            MergingDigest digest =
                    digests[owner] == null && pendingCounts[owner] > 0 ? digestOfPending(owner) : digests[owner];
            return PartialAggregation.newBuilder()
                    .setDigest(digest == null ? PartialDigest.getDefaultInstance() : DigestBasedSpec.toPartial(digest))
                    .build();
        };
    }

    private void add(int owner, double value) {
        MergingDigest digest = digests[owner];
        if (digest != null) {
            digest.add(value);
            return;
        }
        if (pendingCounts[owner] == pending[owner].length) {
            pending[owner] = workspace.grow(pending[owner], pendingCounts[owner]);
        }
        pending[owner][pendingCounts[owner]++] = Double.doubleToRawLongBits(value);
        if ((long) pendingCounts[owner] * Long.BYTES >= digestBytes / 2) {
            workspace.reserve(digestBytes);
            digests[owner] = digestOfPending(owner);
            workspace.discard(pending[owner]);
            pending[owner] = NONE;
        }
    }

    private MergingDigest digestOfPending(int owner) {
        MergingDigest digest = new MergingDigest(compression);
        for (int i = 0; i < pendingCounts[owner]; i++) {
            digest.add(Double.longBitsToDouble(pending[owner][i]));
        }
        return digest;
    }
}
