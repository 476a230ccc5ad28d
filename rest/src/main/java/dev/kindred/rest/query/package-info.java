/** The JSON of queries, sorts, and the options that say what a hit carries. */
@NullMarked
package dev.kindred.rest.query;

import org.jspecify.annotations.NullMarked;
