/** Serves the phases of searches on this node's shards, within its limits of threads, memory and time. */
@NullMarked
package dev.kindred.node.search;

import org.jspecify.annotations.NullMarked;
