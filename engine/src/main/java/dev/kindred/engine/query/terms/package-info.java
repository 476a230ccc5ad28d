/** Queries for exact terms, and for ranges, patterns and sets of them. Nothing here analyzes text. */
@NullMarked
package dev.kindred.engine.query.terms;

import org.jspecify.annotations.NullMarked;
