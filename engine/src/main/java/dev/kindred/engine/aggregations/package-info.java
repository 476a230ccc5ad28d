/** Aggregates one shard, a level of the tree at a time: each aggregator is handed every document of every enclosing bucket at once, so it can choose its own buckets before anything inside them runs. */
@NullMarked
package dev.kindred.engine.aggregations;

import org.jspecify.annotations.NullMarked;
