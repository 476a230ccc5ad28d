/** Which nodes hold and lead each shard: pure decisions, and the reasons for them. */
@NullMarked
package dev.kindred.routing.allocation;

import org.jspecify.annotations.NullMarked;
