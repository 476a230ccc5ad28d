/** Joins from children to parents: {@code has_child} and {@code top_children}. */
@NullMarked
package dev.kindred.engine.joins.haschild;

import org.jspecify.annotations.NullMarked;
