/**
 * The rules of aggregations, which shards and coordinators share. Each kind is one class in {@code buckets},
 * {@code metrics} or {@code pipelines}, and {@link dev.kindred.schema.aggregations.AggregationSpecs} lists them.
 */
@NullMarked
package dev.kindred.schema.aggregations;

import org.jspecify.annotations.NullMarked;
