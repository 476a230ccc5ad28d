/** The link table: dense integer slots that tie children to their parents across segments. */
@NullMarked
package dev.kindred.engine.links;

import org.jspecify.annotations.NullMarked;
