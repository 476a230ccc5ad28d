/**
 * Joins on the link table, as Lucene queries. {@link dev.kindred.engine.joins.Joins} is the way in. The queries are in
 * {@code haschild} and {@code hasparent}; both choose their direction in {@code plan}, and read matches with
 * {@code matches}.
 */
@NullMarked
package dev.kindred.engine.joins;

import org.jspecify.annotations.NullMarked;
