/** The public Cluster service: health, listings, settings, and taking a node out of service. */
@NullMarked
package dev.kindred.coordinator.status;

import org.jspecify.annotations.NullMarked;
