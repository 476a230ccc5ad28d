/** The OpenSearch dialect: the list of its routes. */
@NullMarked
package dev.kindred.rest;

import org.jspecify.annotations.NullMarked;
