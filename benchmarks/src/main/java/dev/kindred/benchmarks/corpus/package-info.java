/** A seeded question-and-answer site, of any size and in several shapes. */
@NullMarked
package dev.kindred.benchmarks.corpus;

import org.jspecify.annotations.NullMarked;
