/** Walks any request by its type's description, to bound its depth and to find its queries. */
@NullMarked
package dev.kindred.schema.requests;

import org.jspecify.annotations.NullMarked;
