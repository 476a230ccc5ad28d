/** Serves the public calls that run an analyzer. They need Lucene, which a coordinator's own code has not. */
@NullMarked
package dev.kindred.node.analysis;

import org.jspecify.annotations.NullMarked;
