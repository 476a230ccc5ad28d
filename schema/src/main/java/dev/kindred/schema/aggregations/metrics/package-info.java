/** The aggregations that sum up the documents of a bucket. */
@NullMarked
package dev.kindred.schema.aggregations.metrics;

import org.jspecify.annotations.NullMarked;
