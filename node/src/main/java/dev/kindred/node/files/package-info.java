/** What the parts of a node share in keeping files: checksums, format versions and plain words for faults. */
@NullMarked
package dev.kindred.node.files;

import org.jspecify.annotations.NullMarked;
