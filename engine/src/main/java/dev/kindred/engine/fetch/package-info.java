/** Turns ranked documents into hits: sources, fields, highlights, explanations and inner hits. */
@NullMarked
package dev.kindred.engine.fetch;

import org.jspecify.annotations.NullMarked;
