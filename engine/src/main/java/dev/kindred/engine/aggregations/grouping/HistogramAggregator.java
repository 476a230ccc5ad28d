package dev.kindred.engine.aggregations.grouping;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.v1.HistogramBounds;
import dev.kindred.schema.aggregations.buckets.HistogramSpec;
import dev.kindred.schema.aggregations.values.KeyedValues;
import dev.kindred.schema.aggregations.values.Rounding;
import java.io.IOException;

/** The {@code histogram} and {@code date_histogram} aggregations. The coordinator adds the empty buckets. */
public final class HistogramAggregator implements Aggregator {
    private final Workspace workspace;
    private final KeySource keys;
    private final SubAggregators inside;

    public HistogramAggregator(HistogramSpec spec, Level level) {
        this.workspace = level.workspace();
        KeyedValues source = spec.keys(workspace.fields());
        Rounding rounding = requireNonNull(source.rounding());
        ValuesSource column = new ValuesSource(source.values(), workspace);
        HistogramBounds hardBounds = spec.options().getHardBounds();
        this.keys = column.holdsRanges()
                ? new RangeKeys(column, rounding, hardBounds, workspace)
                : new NumberKeys(column, rounding, rounding.within(hardBounds), workspace);
        this.inside = new SubAggregators(spec, level);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        KeyedBuckets buckets =
                new KeyedBuckets(owners, keys, BucketTable.hashed(workspace), inside.readDocuments(), workspace);
        return buckets.fill(buckets.withDocCount(count -> count > 0), inside);
    }
}
