/** Merges the rankings of shards into one page of hits. */
@NullMarked
package dev.kindred.coordinator.hits;

import org.jspecify.annotations.NullMarked;
