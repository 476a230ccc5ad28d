/** Summaries of what a search matches. Start from {@link dev.kindred.client.aggregations.Aggregations}. */
@NullMarked
package dev.kindred.client.aggregations;

import org.jspecify.annotations.NullMarked;
