/** What shards and coordinators must agree on to aggregate: keys, bucket bounds, sketches and limits. */
@NullMarked
package dev.kindred.schema.aggregations;

import org.jspecify.annotations.NullMarked;
