/** The routes that search, count, scroll, explain and validate. */
@NullMarked
package dev.kindred.rest.search;

import org.jspecify.annotations.NullMarked;
