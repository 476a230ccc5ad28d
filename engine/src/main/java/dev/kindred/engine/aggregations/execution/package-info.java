/** What every aggregator works with: the documents of its enclosing buckets, its sub-aggregators and its memory. */
@NullMarked
package dev.kindred.engine.aggregations.execution;

import org.jspecify.annotations.NullMarked;
