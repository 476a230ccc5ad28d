/** Checks the aggregations of a search, and merges what the shards found within a budget of memory. */
@NullMarked
package dev.kindred.coordinator.aggregations;

import org.jspecify.annotations.NullMarked;
