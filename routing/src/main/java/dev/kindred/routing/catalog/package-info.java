/** The indices, aliases and templates of a cluster, and the pure decisions that change them. */
@NullMarked
package dev.kindred.routing.catalog;

import org.jspecify.annotations.NullMarked;
