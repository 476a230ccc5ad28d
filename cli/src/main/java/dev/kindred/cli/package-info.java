/** The kindred command: its entry point and its list of commands. */
@NullMarked
package dev.kindred.cli;

import org.jspecify.annotations.NullMarked;
