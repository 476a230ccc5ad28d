package dev.kindred.schema.aggregations.tree;

import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import org.jspecify.annotations.Nullable;

/**
 * Reads one number from the results of an aggregation, for an order or a pipeline. Where there were no values, a
 * minimum reads as infinity, a maximum as minus infinity, and anything else that is undefined as NaN.
 */
@FunctionalInterface
public interface NamedValue {
    double read(AggregationResult result);

    /** The number of a result that has only one, which goes by no name or by {@code value}; null for any other name. */
    static @Nullable NamedValue single(String valueName, double none) {
        return valueName.isEmpty() || valueName.equals("value")
                ? result -> FormattedNumbers.valueOr(result.getMetric().getValue(), none)
                : null;
    }
}
