/** The commands that run a node. */
@NullMarked
package dev.kindred.cli.server;

import org.jspecify.annotations.NullMarked;
