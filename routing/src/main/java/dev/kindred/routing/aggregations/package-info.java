/** What shards and coordinators must agree on to aggregate: keys, bucket bounds, sketches and limits. */
@NullMarked
package dev.kindred.routing.aggregations;

import org.jspecify.annotations.NullMarked;
