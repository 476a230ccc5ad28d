/** Routes for API keys. */
@NullMarked
package dev.kindred.rest.security;

import org.jspecify.annotations.NullMarked;
