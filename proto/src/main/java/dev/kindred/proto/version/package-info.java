/** What this build is. */
@NullMarked
package dev.kindred.proto.version;

import org.jspecify.annotations.NullMarked;
