/** Puts a process together from its roles. */
@NullMarked
package dev.kindred.node;

import org.jspecify.annotations.NullMarked;
