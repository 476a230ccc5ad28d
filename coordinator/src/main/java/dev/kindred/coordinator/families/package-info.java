/** Finds a family on whichever shard holds it, and checks an index for broken ones. */
@NullMarked
package dev.kindred.coordinator.families;

import org.jspecify.annotations.NullMarked;
