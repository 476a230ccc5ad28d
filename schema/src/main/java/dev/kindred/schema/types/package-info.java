/** The types of fields, one class each: their options, how they read and print values, and what they can do. */
@NullMarked
package dev.kindred.schema.types;

import org.jspecify.annotations.NullMarked;
