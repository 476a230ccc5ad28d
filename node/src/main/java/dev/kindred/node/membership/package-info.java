/** A node's place in its cluster: its identity, joining, following the state and reporting. */
@NullMarked
package dev.kindred.node.membership;

import org.jspecify.annotations.NullMarked;
