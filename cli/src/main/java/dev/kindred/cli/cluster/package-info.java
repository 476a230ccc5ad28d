/** The commands that show a cluster and take nodes out of it. */
@NullMarked
package dev.kindred.cli.cluster;

import org.jspecify.annotations.NullMarked;
