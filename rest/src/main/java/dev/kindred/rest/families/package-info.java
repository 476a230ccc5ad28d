/** The {@code _family} and {@code _join/check} endpoints. */
@NullMarked
package dev.kindred.rest.families;

import org.jspecify.annotations.NullMarked;
