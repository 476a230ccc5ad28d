package dev.kindred.node.raft;

import java.io.IOException;

/** A command has run into a bug, rather than a fault of the disk. The machine may hold half of it, and must be reopened. */
public final class PoisonException extends IOException {
    public PoisonException(String reason, Throwable cause) {
        super(reason, cause);
    }
}
