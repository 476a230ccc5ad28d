/** The gRPC server of a process, and its channels to itself and to other nodes. */
@NullMarked
package dev.kindred.node.transport;

import org.jspecify.annotations.NullMarked;
