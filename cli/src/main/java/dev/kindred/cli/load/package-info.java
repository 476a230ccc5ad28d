/** The commands that fill an index: from a file, or from another cluster. */
@NullMarked
package dev.kindred.cli.load;

import org.jspecify.annotations.NullMarked;
