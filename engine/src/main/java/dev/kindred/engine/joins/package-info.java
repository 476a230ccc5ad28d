/** Joins on the link table, as Lucene queries. {@link dev.kindred.engine.joins.Joins} is the way in. */
@NullMarked
package dev.kindred.engine.joins;

import org.jspecify.annotations.NullMarked;
