package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.engine.fields.DistanceMeter;
import dev.kindred.schema.aggregations.buckets.GeoDistanceSpec;
import dev.kindred.schema.aggregations.buckets.NumberRange;
import dev.kindred.schema.aggregations.buckets.RangeSpec;
import java.util.Arrays;
import java.util.List;

/** The {@code range}, {@code date_range} and {@code geo_distance} aggregations. A document counts once in each range that it has a value in. */
public final class RangeBuckets {
    private RangeBuckets() {}

    public static Aggregator aggregator(RangeSpec spec, Level level) {
        Workspace workspace = level.workspace();
        ValuesSource column = new ValuesSource(spec.values(workspace.fields()), workspace);
        List<NumberRange> ranges = spec.ranges(column.values());
        double[] from = ranges.stream().mapToDouble(NumberRange::from).toArray();
        double[] to = ranges.stream().mapToDouble(NumberRange::to).toArray();
        return new ListedBucketsAggregator(
                spec,
                level,
                from.length,
                owners -> owners.members().split((segment, out) -> {
                    NumberCursor numbers = column.openNumbers(segment);
                    return (doc, owner) -> {
                        int count = numbers.load(doc);
                        for (int range = 0; count > 0 && range < from.length; range++) {
                            if (hasValueIn(numbers, count, from[range], to[range])) {
                                out.accept(doc, owner * from.length + range);
                            }
                        }
                    };
                }));
    }

    public static Aggregator ofDistances(GeoDistanceSpec spec, Level level) {
        Workspace workspace = level.workspace();
        ValuesSource column = new ValuesSource(spec.values(workspace.fields()), workspace);
        DistanceMeter meter = new DistanceMeter(spec.distances());
        List<NumberRange> rings = spec.ranges();
        return new ListedBucketsAggregator(
                spec,
                level,
                rings.size(),
                owners -> owners.members().split((segment, out) -> {
                    NumberCursor points = column.openNumbers(segment);
                    return (doc, owner) -> {
                        double[] distances = new double[points.load(doc)];
                        Arrays.setAll(distances, i -> meter.measure(points.value(i), 0));
                        Arrays.sort(distances);
                        for (int ring = 0; distances.length > 0 && ring < rings.size(); ring++) {
                            int found = Arrays.binarySearch(
                                    distances, rings.get(ring).from());
                            int nearest = found >= 0 ? found : -1 - found;
                            if (nearest < distances.length
                                    && distances[nearest] < rings.get(ring).to()) {
                                out.accept(doc, owner * rings.size() + ring);
                            }
                        }
                    };
                }));
    }

    private static boolean hasValueIn(NumberCursor numbers, int count, double from, double to) {
        for (int i = 0; i < count; i++) {
            double number = numbers.number(i);
            if (number >= from) {
                return number < to;
            }
        }
        return false;
    }
}
