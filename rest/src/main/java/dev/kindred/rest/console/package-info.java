/** Serves the console, a page that uses only the REST API. */
@NullMarked
package dev.kindred.rest.console;

import org.jspecify.annotations.NullMarked;
