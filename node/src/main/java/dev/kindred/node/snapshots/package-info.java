/** Takes snapshots into a folder that the nodes share, and restores them. {@code RepositoryFolder} describes the folder. */
@NullMarked
package dev.kindred.node.snapshots;

import org.jspecify.annotations.NullMarked;
