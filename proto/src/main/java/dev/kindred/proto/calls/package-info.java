/** What the implementations of the services share. */
@NullMarked
package dev.kindred.proto.calls;

import org.jspecify.annotations.NullMarked;
