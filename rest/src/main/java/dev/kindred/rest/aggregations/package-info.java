/** Aggregations and facets, from JSON to typed requests and from typed results to JSON. */
@NullMarked
package dev.kindred.rest.aggregations;

import org.jspecify.annotations.NullMarked;
