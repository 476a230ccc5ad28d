/** The one exception that crosses module borders, and its form on the wire. */
@NullMarked
package dev.kindred.proto.errors;

import org.jspecify.annotations.NullMarked;
