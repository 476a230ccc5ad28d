/** Speeds up looking for an id in every segment of a shard. */
@NullMarked
package dev.kindred.engine.keys;

import org.jspecify.annotations.NullMarked;
