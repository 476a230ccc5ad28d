/** A node's metrics. The parts of a node keep plain counts, and Micrometer reads them only when it is scraped. */
@NullMarked
package dev.kindred.node.metrics;

import org.jspecify.annotations.NullMarked;
