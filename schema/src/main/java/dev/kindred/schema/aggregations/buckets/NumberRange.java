package dev.kindred.schema.aggregations.buckets;

/**
 * One bucket of a range aggregation.
 *
 * @param key empty if the request gave none
 * @param from inclusive; negative infinity if open
 * @param to exclusive; positive infinity if open
 */
public record NumberRange(String key, double from, double to) {}
