/** The aggregators whose buckets the request fixes: filters, ranges, and steps across joins and nested fields. */
@NullMarked
package dev.kindred.engine.aggregations.buckets;

import org.jspecify.annotations.NullMarked;
