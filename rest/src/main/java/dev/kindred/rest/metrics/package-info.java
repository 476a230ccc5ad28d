/** The route that Prometheus scrapes. */
@NullMarked
package dev.kindred.rest.metrics;

import org.jspecify.annotations.NullMarked;
