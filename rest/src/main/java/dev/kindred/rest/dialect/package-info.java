/** Which product an HTTP port presents itself as, and what that changes in an answer. */
@NullMarked
package dev.kindred.rest.dialect;

import org.jspecify.annotations.NullMarked;
