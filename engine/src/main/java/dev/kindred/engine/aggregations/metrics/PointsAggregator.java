package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialPoints;
import dev.kindred.schema.aggregations.metrics.GeoMetricSpec;
import java.io.IOException;

/** The {@code geo_bounds} and {@code geo_centroid} aggregations. */
public final class PointsAggregator implements Aggregator {
    private final Workspace workspace;
    private final ValuesSource column;

    public PointsAggregator(GeoMetricSpec spec, Workspace workspace) {
        this.workspace = workspace;
        this.column = new ValuesSource(spec.values(workspace.fields()), workspace);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        Statistics latitudes = new Statistics(owners.count(), workspace);
        Statistics east = new Statistics(owners.count(), workspace);
        Statistics west = new Statistics(owners.count(), workspace);
        owners.visit(segment -> {
            NumberCursor points = column.openNumbers(segment);
            return (doc, owner) -> {
                for (int i = 0, count = points.load(doc); i < count; i++) {
                    double longitude = GeoPointSearchField.longitudeOf(points.value(i));
                    latitudes.add(owner, GeoPointSearchField.latitudeOf(points.value(i)));
                    (longitude < 0 ? west : east).add(owner, longitude);
                }
            };
        });
        return owner -> PartialAggregation.newBuilder()
                .setPoints(PartialPoints.newBuilder()
                        .setLatitudes(latitudes.of(owner))
                        .setEastLongitudes(east.of(owner))
                        .setWestLongitudes(west.of(owner)))
                .build();
    }
}
