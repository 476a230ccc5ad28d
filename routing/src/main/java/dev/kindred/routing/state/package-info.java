/** The immutable cluster state, and a node's view of it as it changes. */
@NullMarked
package dev.kindred.routing.state;

import org.jspecify.annotations.NullMarked;
