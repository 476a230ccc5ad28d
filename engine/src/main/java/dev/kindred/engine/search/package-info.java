/** The phases of a search on one shard, and the searchers that stay pinned between them. */
@NullMarked
package dev.kindred.engine.search;

import org.jspecify.annotations.NullMarked;
