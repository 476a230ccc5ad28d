/** What {@code logback.xml} needs beyond Logback's own parts. */
@NullMarked
package dev.kindred.cli.logging;

import org.jspecify.annotations.NullMarked;
