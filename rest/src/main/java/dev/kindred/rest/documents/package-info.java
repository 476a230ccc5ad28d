/** The routes that write documents and read them by id. */
@NullMarked
package dev.kindred.rest.documents;

import org.jspecify.annotations.NullMarked;
