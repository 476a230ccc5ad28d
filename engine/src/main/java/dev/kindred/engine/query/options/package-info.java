/** Checks on the options of queries, worded alike wherever they are made. */
@NullMarked
package dev.kindred.engine.query.options;

import org.jspecify.annotations.NullMarked;
