/** JMH benchmarks of the engine alone. */
@NullMarked
package dev.kindred.benchmarks.micro;

import org.jspecify.annotations.NullMarked;
