/** The aggregations that put documents into buckets. */
@NullMarked
package dev.kindred.schema.aggregations.buckets;

import org.jspecify.annotations.NullMarked;
