/** The commands that look at documents: search, family and check. */
@NullMarked
package dev.kindred.cli.explore;

import org.jspecify.annotations.NullMarked;
