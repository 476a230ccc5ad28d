/** The clock, and waits that respect the deadline of the caller. */
@NullMarked
package dev.kindred.runtime.time;

import org.jspecify.annotations.NullMarked;
