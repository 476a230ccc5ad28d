package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.schema.aggregations.buckets.NumberRange;
import dev.kindred.schema.aggregations.buckets.RangeSpec;
import java.util.List;

/** The {@code range} and {@code date_range} aggregations. A document counts once in each range that it has a value in. */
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
