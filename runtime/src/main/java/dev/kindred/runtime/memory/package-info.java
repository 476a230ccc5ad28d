/** How a node divides its heap, and what each request holds of it. */
@NullMarked
package dev.kindred.runtime.memory;

import org.jspecify.annotations.NullMarked;
