/** Queries and sorts, all immutable. Start from {@link dev.kindred.client.query.Queries}. */
@NullMarked
package dev.kindred.client.query;

import org.jspecify.annotations.NullMarked;
