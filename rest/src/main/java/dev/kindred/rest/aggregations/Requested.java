package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An aggregation, and how its result is to be written.
 *
 * @param keyed whether buckets or percentiles form an object instead of an array
 */
record Requested(
        Aggregation aggregation, KindJson kind, @Nullable JsonValue meta, boolean keyed, List<Requested> children) {}
