/** The routes that delete, update and copy by query. */
@NullMarked
package dev.kindred.rest.reindex;

import org.jspecify.annotations.NullMarked;
