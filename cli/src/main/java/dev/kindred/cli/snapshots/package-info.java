/** The command that backs indices up and restores them. */
@NullMarked
package dev.kindred.cli.snapshots;

import org.jspecify.annotations.NullMarked;
