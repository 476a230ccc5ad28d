package dev.kindred.engine.sort;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.proto.v1.SortOrder;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import org.jspecify.annotations.Nullable;

/**
 * The options of one sort, with their defaults applied.
 *
 * @param standIn the key of a document with no value; null if such documents go first or last
 */
record SortOptions(
        boolean descending,
        SortMode mode,
        boolean missingFirst,
        @Nullable Value standIn) {
    static SortOptions of(Sort sort) {
        if (sort.getOrder() == SortOrder.UNRECOGNIZED || sort.getMode() == SortMode.UNRECOGNIZED) {
            throw KindredException.unsupported("the [order] or [mode] of the sort by [" + sort.getField() + "]");
        }
        boolean descending = SearchDefaults.isDescending(sort);
        SortMode byDefault = descending ? SortMode.SORT_MODE_MAX : SortMode.SORT_MODE_MIN;
        Value missing = sort.getMissing();
        boolean first = missing.getStringValue().equals("_first");
        boolean last = Values.isNull(missing) || missing.getStringValue().equals("_last");
        return new SortOptions(
                descending,
                sort.getMode() == SortMode.SORT_MODE_DEFAULT ? byDefault : sort.getMode(),
                first,
                first || last ? null : missing);
    }

    /** Whether the key is one of the values, as opposed to a number computed from them all. */
    boolean picksOne() {
        return mode == SortMode.SORT_MODE_MIN || mode == SortMode.SORT_MODE_MAX;
    }

    boolean picksGreatest() {
        return mode == SortMode.SORT_MODE_MAX;
    }

    boolean missingIsGreatest() {
        return missingFirst == descending;
    }
}
