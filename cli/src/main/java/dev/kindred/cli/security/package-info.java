/** The commands that make certificates and manage API keys. */
@NullMarked
package dev.kindred.cli.security;

import org.jspecify.annotations.NullMarked;
