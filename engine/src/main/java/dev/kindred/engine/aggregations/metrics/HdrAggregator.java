package dev.kindred.engine.aggregations.metrics;

import com.google.common.math.LongMath;
import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialDigest;
import dev.kindred.schema.aggregations.metrics.PercentilesSpec;
import java.io.IOException;
import org.HdrHistogram.DoubleHistogram;
import org.jspecify.annotations.Nullable;

/** An HDR histogram for each owner that has values. */
public final class HdrAggregator implements Aggregator {
    /** A histogram has at most 64 ranges, each of at most twice as many counts as its digits can tell apart. */
    private static final long MOST_BYTES_A_STEP = 64L * 2 * Long.BYTES;

    private final Workspace workspace;
    private final ValuesSource column;
    private final int digits;

    public HdrAggregator(PercentilesSpec spec, Workspace workspace) {
        this.workspace = workspace;
        this.column = new ValuesSource(spec.values(workspace.fields()), workspace);
        this.digits = spec.hdrDigits().orElseThrow();
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        // A histogram is charged after it has grown, so room for the largest one is set aside first.
        workspace.reserve(MOST_BYTES_A_STEP * LongMath.pow(10, digits));
        @Nullable
        DoubleHistogram[] histograms = new DoubleHistogram[workspace.reserveArray(owners.count(), Long.BYTES)];
        owners.visit(segment -> {
            NumberCursor numbers = column.openNumbers(segment);
            return (doc, owner) -> {
                for (int i = 0, count = numbers.load(doc); i < count; i++) {
                    histograms[owner] = record(histograms[owner], numbers.number(i));
                }
            };
        });
        return owner -> {
            DoubleHistogram histogram = histograms[owner];
            return PartialAggregation.newBuilder()
                    .setDigest(
                            histogram == null
                                    ? PartialDigest.getDefaultInstance()
                                    : PercentilesSpec.toPartial(histogram))
                    .build();
        };
    }

    private DoubleHistogram record(@Nullable DoubleHistogram existing, double value) {
        int charged = existing == null ? 0 : existing.getEstimatedFootprintInBytes();
        DoubleHistogram histogram = existing == null ? new DoubleHistogram(digits) : existing;
        try {
            histogram.recordValue(value);
        } catch (IndexOutOfBoundsException e) {
            throw PercentilesSpec.outOfHdrRange(e);
        }
        workspace.reserve(histogram.getEstimatedFootprintInBytes() - charged);
        return histogram;
    }
}
