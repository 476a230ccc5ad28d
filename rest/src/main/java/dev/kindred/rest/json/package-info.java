/** Strict reading of request JSON, and the pieces of output that every answer shares. */
@NullMarked
package dev.kindred.rest.json;

import org.jspecify.annotations.NullMarked;
