/** Serves the families and the keys of this node's shards. */
@NullMarked
package dev.kindred.node.families;

import org.jspecify.annotations.NullMarked;
