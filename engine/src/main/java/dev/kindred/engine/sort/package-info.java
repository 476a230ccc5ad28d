/** Puts the matches of one shard in order: by score, or by values in a hit, its nested objects, its children or its parent. */
@NullMarked
package dev.kindred.engine.sort;

import org.jspecify.annotations.NullMarked;
