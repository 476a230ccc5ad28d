/** How classes map to an index: annotations, the {@link dev.kindred.client.schema.Schema} that they or a builder give, and fields named by method reference. */
@NullMarked
package dev.kindred.client.schema;

import org.jspecify.annotations.NullMarked;
