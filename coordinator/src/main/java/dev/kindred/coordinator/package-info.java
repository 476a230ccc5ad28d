/** The list of the public gRPC services. */
@NullMarked
package dev.kindred.coordinator;

import org.jspecify.annotations.NullMarked;
