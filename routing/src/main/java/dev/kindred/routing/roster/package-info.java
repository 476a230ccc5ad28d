/** Pure decisions about nodes: who may join, who is lost or forgotten, and which masters vote. */
@NullMarked
package dev.kindred.routing.roster;

import org.jspecify.annotations.NullMarked;
