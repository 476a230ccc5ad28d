/** Turns a document's source into the Lucene documents that index it. */
@NullMarked
package dev.kindred.engine.documents;

import org.jspecify.annotations.NullMarked;
