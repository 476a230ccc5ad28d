/** Hits as JSON, wherever they appear: in a search, as inner hits or in an aggregation. */
@NullMarked
package dev.kindred.rest.hits;

import org.jspecify.annotations.NullMarked;
