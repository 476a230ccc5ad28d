/** Sorting of the packed arrays that joins and aggregations work in. */
@NullMarked
package dev.kindred.engine.arrays;

import org.jspecify.annotations.NullMarked;
