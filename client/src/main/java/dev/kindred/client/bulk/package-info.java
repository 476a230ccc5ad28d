/** Streams of writes, sent in batches. */
@NullMarked
package dev.kindred.client.bulk;

import org.jspecify.annotations.NullMarked;
