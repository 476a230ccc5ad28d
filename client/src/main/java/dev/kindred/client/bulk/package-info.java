/** Batching that the SDK shares with the command line. It is no part of the SDK's API: use {@code BulkIngester}. */
@NullMarked
package dev.kindred.client.bulk;

import org.jspecify.annotations.NullMarked;
