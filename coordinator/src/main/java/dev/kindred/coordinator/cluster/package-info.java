/** How a coordinator reaches the masters and the shards, with retries and failover. */
@NullMarked
package dev.kindred.coordinator.cluster;

import org.jspecify.annotations.NullMarked;
