/** Bounds the heap that a coordinator fills with what shards send it. */
@NullMarked
package dev.kindred.coordinator.memory;

import org.jspecify.annotations.NullMarked;
