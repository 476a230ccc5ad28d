/** How points and lengths are written, in documents and in requests alike. */
@NullMarked
package dev.kindred.proto.geo;

import org.jspecify.annotations.NullMarked;
