/** The master role: the Raft group that holds the cluster state, and the work of its leader. */
@NullMarked
package dev.kindred.node.master;

import org.jspecify.annotations.NullMarked;
