/** Builds Lucene analyzers from definitions that have already been checked. */
@NullMarked
package dev.kindred.engine.analysis;

import org.jspecify.annotations.NullMarked;
