/** Delete by query, update by query and reindex, built on the public scroll and bulk calls. */
@NullMarked
package dev.kindred.coordinator.reindex;

import org.jspecify.annotations.NullMarked;
