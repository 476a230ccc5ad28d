/** Reads a whole family from a shard, and lists the keys by which broken families are found. */
@NullMarked
package dev.kindred.engine.families;

import org.jspecify.annotations.NullMarked;
