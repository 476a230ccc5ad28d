/** Checks the analyzers that an index defines, so thoroughly that every shard can build them. */
@NullMarked
package dev.kindred.schema.analysis;

import org.jspecify.annotations.NullMarked;
