/** Documents as reads and searches return them. */
@NullMarked
package dev.kindred.client.hits;

import org.jspecify.annotations.NullMarked;
