/** Runs a join's inner query in batches, and holds lists of matches that are charged to the search's memory. */
@NullMarked
package dev.kindred.engine.joins.matches;

import org.jspecify.annotations.NullMarked;
