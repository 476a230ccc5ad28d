/** Where a shard's files differ from those that Lucene writes by default. */
@NullMarked
package dev.kindred.engine.codec;

import org.jspecify.annotations.NullMarked;
