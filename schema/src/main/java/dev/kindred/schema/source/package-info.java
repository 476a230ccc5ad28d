/** Returns the parts of a document's source that a request asks for. */
@NullMarked
package dev.kindred.schema.source;

import org.jspecify.annotations.NullMarked;
