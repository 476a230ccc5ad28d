/** What a call can fail with. All are unchecked, and extend {@link dev.kindred.client.errors.KindredClientException}. */
@NullMarked
package dev.kindred.client.errors;

import org.jspecify.annotations.NullMarked;
