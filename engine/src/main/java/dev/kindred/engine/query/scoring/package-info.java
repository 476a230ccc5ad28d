/** Scores that are computed from a document's values instead of from its terms. */
@NullMarked
package dev.kindred.engine.query.scoring;

import org.jspecify.annotations.NullMarked;
