/** How the values of a field become the keys of buckets, and how keys are compared, rounded and printed. */
@NullMarked
package dev.kindred.schema.aggregations.values;

import org.jspecify.annotations.NullMarked;
