/** How client commands reach a cluster. */
@NullMarked
package dev.kindred.cli.connection;

import org.jspecify.annotations.NullMarked;
