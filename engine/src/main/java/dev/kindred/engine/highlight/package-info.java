/** Finds the terms of a query in a hit's text, and returns the best fragments with them marked. */
@NullMarked
package dev.kindred.engine.highlight;

import org.jspecify.annotations.NullMarked;
