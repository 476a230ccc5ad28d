/** Kindred and a peer, side by side over HTTP. */
@NullMarked
package dev.kindred.benchmarks.race;

import org.jspecify.annotations.NullMarked;
