/** Reads files as people save them: any common encoding, delimiter, and spelling of numbers and dates. */
@NullMarked
package dev.kindred.cli.files;

import org.jspecify.annotations.NullMarked;
