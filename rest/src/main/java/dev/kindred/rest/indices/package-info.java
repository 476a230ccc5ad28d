/** Routes and JSON for indices: creation, deletion, settings, aliases, templates and maintenance. */
@NullMarked
package dev.kindred.rest.indices;

import org.jspecify.annotations.NullMarked;
