/** Queries that analyze their text: the match family, and the two query-string syntaxes. */
@NullMarked
package dev.kindred.engine.query.text;

import org.jspecify.annotations.NullMarked;
