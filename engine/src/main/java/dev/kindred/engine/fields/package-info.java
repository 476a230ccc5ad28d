/** How each field lies in Lucene, and the queries and doc values that read it. */
@NullMarked
package dev.kindred.engine.fields;

import org.jspecify.annotations.NullMarked;
