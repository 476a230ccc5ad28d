/** Reads the values that aggregations take from documents. */
@NullMarked
package dev.kindred.engine.aggregations.values;

import org.jspecify.annotations.NullMarked;
