package dev.kindred.engine.aggregations.grouping;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.schema.aggregations.KeyedValues;
import dev.kindred.schema.aggregations.Requests;
import dev.kindred.schema.aggregations.Rounding;
import java.io.IOException;

/** The {@code histogram} and {@code date_histogram} aggregations. The coordinator adds the empty buckets. */
public final class HistogramAggregator implements Aggregator {
    private final Workspace workspace;
    private final KeySource keys;
    private final SubAggregators inside;

    public HistogramAggregator(Aggregation request, Level level) {
        this.workspace = level.workspace();
        KeyedValues source = KeyedValues.ofHistogram(request, workspace.schemas(), workspace.nowMillis());
        Rounding rounding = requireNonNull(source.rounding());
        this.keys = new NumberKeys(
                ValuesSource.of(source, workspace),
                rounding,
                rounding.within(Requests.histogramOptionsOf(request).getHardBounds()),
                workspace);
        this.inside = new SubAggregators(request, level);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        KeyedBuckets buckets =
                new KeyedBuckets(owners, keys, BucketTable.hashed(workspace), inside.readDocuments(), workspace);
        return buckets.fill(buckets.withAtLeast(1), inside);
    }
}
