/** Reads and prints the scalars of documents, queries and answers: numbers, dates and addresses. */
@NullMarked
package dev.kindred.schema.values;

import org.jspecify.annotations.NullMarked;
