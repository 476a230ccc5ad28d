/** Mappings and analyzers as JSON, and the routes that read and change them. */
@NullMarked
package dev.kindred.rest.mapping;

import org.jspecify.annotations.NullMarked;
