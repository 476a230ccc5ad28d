/** The aggregators that have no buckets: statistics, sketches and top hits. */
@NullMarked
package dev.kindred.engine.aggregations.metrics;

import org.jspecify.annotations.NullMarked;
