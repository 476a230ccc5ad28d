/** Patterns over the names of indices, aliases and fields. */
@NullMarked
package dev.kindred.proto.names;

import org.jspecify.annotations.NullMarked;
