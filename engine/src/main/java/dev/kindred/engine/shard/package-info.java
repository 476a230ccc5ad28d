/** One copy of a shard: applying the log's batches, reading by id, refreshing and committing. */
@NullMarked
package dev.kindred.engine.shard;

import org.jspecify.annotations.NullMarked;
