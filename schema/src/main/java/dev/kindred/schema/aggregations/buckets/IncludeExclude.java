package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.TermPartition;
import dev.kindred.proto.v1.TermPattern;
import org.jspecify.annotations.Nullable;

/** Which terms may get a bucket. Each part is null if the request does not give it. */
public record IncludeExclude(
        @Nullable TermPattern include,
        @Nullable TermPattern exclude,
        @Nullable TermPartition partition) {
    static final IncludeExclude ALL_TERMS = new IncludeExclude(null, null, null);
}
