/** Checks aggregations, merges what the shards found, and runs pipelines on the outcome. */
@NullMarked
package dev.kindred.coordinator.aggregations;

import org.jspecify.annotations.NullMarked;
