/** The platform threads that blocking work runs on, and calls made side by side. */
@NullMarked
package dev.kindred.runtime.threads;

import org.jspecify.annotations.NullMarked;
