package dev.kindred.engine.sort;

import dev.kindred.proto.internal.KeyOrder;
import dev.kindred.proto.v1.Value;
import org.apache.lucene.search.SortField;
import org.jspecify.annotations.Nullable;

/** One key of a sort: how Lucene compares it, and how its values travel to the coordinator and back. */
sealed interface SortKey permits ScoreKey, PositionKey, NumberKey, TermKey {
    SortField sortField();

    KeyOrder order();

    /** What the coordinator compares, given what Lucene's comparator holds. */
    Value key(@Nullable Object sorted);

    /** What the hit shows. */
    default Value shown(@Nullable Object sorted) {
        return key(sorted);
    }

    /** The inverse of {@link #shown}, for a value of {@code search_after}. */
    @Nullable
    Object parse(Value shown);
}
