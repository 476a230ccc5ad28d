/** Routes and JSON for indices: their life, settings, aliases, templates and upkeep. */
@NullMarked
package dev.kindred.rest.indices;

import org.jspecify.annotations.NullMarked;
