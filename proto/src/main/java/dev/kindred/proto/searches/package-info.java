/** What the parts of a search agree on: defaults and limits. */
@NullMarked
package dev.kindred.proto.searches;

import org.jspecify.annotations.NullMarked;
