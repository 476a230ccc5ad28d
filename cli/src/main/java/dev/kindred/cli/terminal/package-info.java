/** Output for people: progress, and text that is safe to print. */
@NullMarked
package dev.kindred.cli.terminal;

import org.jspecify.annotations.NullMarked;
