/** The HTTP server, its routing table, and the options that apply to every route. */
@NullMarked
package dev.kindred.rest.http;

import org.jspecify.annotations.NullMarked;
