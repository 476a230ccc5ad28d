/** The routes under {@code /_snapshot}. */
@NullMarked
package dev.kindred.rest.snapshots;

import org.jspecify.annotations.NullMarked;
