/** What every layer must agree on about documents. */
@NullMarked
package dev.kindred.proto.documents;

import org.jspecify.annotations.NullMarked;
