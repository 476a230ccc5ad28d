/** The public search service: scatters the phases of a search to shards, and merges their answers. */
@NullMarked
package dev.kindred.coordinator.search;

import org.jspecify.annotations.NullMarked;
