/** The join from parents to children: {@code has_parent}. */
@NullMarked
package dev.kindred.engine.joins.hasparent;

import org.jspecify.annotations.NullMarked;
