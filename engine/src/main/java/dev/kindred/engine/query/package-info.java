/** Turns the queries of a request into Lucene's, for one shard. Start at {@code QueryCompiler}. */
@NullMarked
package dev.kindred.engine.query;

import org.jspecify.annotations.NullMarked;
