/** What all kinds of aggregation share: their roles, paths to their numbers, and the merging of a tree of results. */
@NullMarked
package dev.kindred.schema.aggregations.tree;

import org.jspecify.annotations.NullMarked;
