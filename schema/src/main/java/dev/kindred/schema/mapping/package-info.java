/** The fields and relations of an index: checking and merging mappings, and reading documents against them. */
@NullMarked
package dev.kindred.schema.mapping;

import org.jspecify.annotations.NullMarked;
