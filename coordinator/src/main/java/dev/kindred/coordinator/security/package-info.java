/** API keys: who is calling, and what each call needs. */
@NullMarked
package dev.kindred.coordinator.security;

import org.jspecify.annotations.NullMarked;
