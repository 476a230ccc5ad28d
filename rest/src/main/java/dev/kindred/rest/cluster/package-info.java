/** The root route, and those under _cluster, _nodes and _cat. */
@NullMarked
package dev.kindred.rest.cluster;

import org.jspecify.annotations.NullMarked;
