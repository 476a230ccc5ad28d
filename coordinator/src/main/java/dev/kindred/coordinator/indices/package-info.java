/** The public service for indices, aliases and templates. */
@NullMarked
package dev.kindred.coordinator.indices;

import org.jspecify.annotations.NullMarked;
