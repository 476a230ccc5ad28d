/** Replicated state machines on Apache Ratis. No other package sees a Ratis type. */
@NullMarked
package dev.kindred.node.raft;

import org.jspecify.annotations.NullMarked;
