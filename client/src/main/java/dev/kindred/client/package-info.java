/** The Java SDK. Start from {@link dev.kindred.client.KindredClient}. */
@NullMarked
package dev.kindred.client;

import org.jspecify.annotations.NullMarked;
