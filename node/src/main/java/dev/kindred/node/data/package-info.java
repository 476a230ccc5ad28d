/** The data role: this node's shard copies, each a member of its shard's Raft group. */
@NullMarked
package dev.kindred.node.data;

import org.jspecify.annotations.NullMarked;
