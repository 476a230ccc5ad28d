/** Writes and gets: checks them, decides the shard of each document, and fans out. */
@NullMarked
package dev.kindred.coordinator.documents;

import org.jspecify.annotations.NullMarked;
