/** What all joins share: their two sides, the choice of the side to start from, and their Lucene base classes. */
@NullMarked
package dev.kindred.engine.joins.plan;

import org.jspecify.annotations.NullMarked;
