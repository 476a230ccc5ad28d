/** What the tests of all clients share. */
@NullMarked
package dev.kindred.clienttests.harness;

import org.jspecify.annotations.NullMarked;
