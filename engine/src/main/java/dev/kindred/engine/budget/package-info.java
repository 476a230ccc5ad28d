/** What a search may use: its share of the node's memory, and its time. */
@NullMarked
package dev.kindred.engine.budget;

import org.jspecify.annotations.NullMarked;
