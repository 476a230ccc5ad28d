/** The keys of a join across indices: finding the look-ups in a request, and carrying what they find. */
@NullMarked
package dev.kindred.schema.terms;

import org.jspecify.annotations.NullMarked;
