package dev.kindred.schema.aggregations.metrics;

import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialPoints;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.GeoBoundsAggregation;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoResult;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MetricSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import java.util.List;
import java.util.function.Function;

/** {@code geo_bounds} and {@code geo_centroid}, which both follow from statistics of the coordinates. */
public final class GeoMetricSpec extends MetricSpec {
    private final AggregatedField field;

    private GeoMetricSpec(Aggregation request, AggregatedField field) {
        super(request);
        this.field = field;
    }

    public static GeoMetricSpec bounds(Aggregation request) {
        return new GeoMetricSpec(request, request.getGeoBounds().getValues());
    }

    public static GeoMetricSpec centroid(Aggregation request) {
        return new GeoMetricSpec(request, request.getGeoCentroid());
    }

    public FieldValues values(FieldResolver fields) {
        return fields.points(field);
    }

    @Override
    public int featureLevel() {
        return 2;
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        values(context.fields());
        return parts -> {
            PartialStats lats = total(parts, PartialPoints::getLatitudes);
            PartialStats east = total(parts, PartialPoints::getEastLongitudes);
            PartialStats west = total(parts, PartialPoints::getWestLongitudes);
            GeoResult.Builder result = GeoResult.newBuilder().setCount(lats.getCount());
            double count = (double) lats.getCount();
            if (count > 0 && request().hasGeoBounds()) {
                result.setBounds(sides(east, west).setTop(lats.getMax()).setBottom(lats.getMin()));
            } else if (count > 0) {
                result.setCentroid(GeoPoints.of(lats.getSum() / count, (east.getSum() + west.getSum()) / count));
            }
            return AggregationResult.newBuilder().setGeo(result);
        };
    }

    private GeoBox.Builder sides(PartialStats east, PartialStats west) {
        double left = (west.getCount() > 0 ? west : east).getMin();
        double right = (east.getCount() > 0 ? east : west).getMax();
        GeoBoundsAggregation options = request().getGeoBounds();
        boolean mayWrap = east.getCount() > 0
                && west.getCount() > 0
                && (!options.hasWrapLongitude() || options.getWrapLongitude());
        return mayWrap && 360 - east.getMin() + west.getMax() < right - left
                ? GeoBox.newBuilder().setLeft(east.getMin()).setRight(west.getMax())
                : GeoBox.newBuilder().setLeft(left).setRight(right);
    }

    private static PartialStats total(
            List<PartialAggregation> parts, Function<PartialPoints, PartialStats> coordinate) {
        return Stats.total(parts.stream()
                .map(part -> PartialAggregation.newBuilder()
                        .setStats(coordinate.apply(part.getPoints()))
                        .build())
                .toList());
    }
}
