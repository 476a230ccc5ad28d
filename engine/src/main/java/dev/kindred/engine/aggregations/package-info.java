/**
 * Aggregates one shard. {@link dev.kindred.engine.aggregations.ShardAggregations} is the way in.
 *
 * <p>It runs one level of the tree at a time. Each aggregator gets all documents of all enclosing buckets at once, so it
 * can choose its own buckets before any sub-aggregation runs.
 */
@NullMarked
package dev.kindred.engine.aggregations;

import org.jspecify.annotations.NullMarked;
