package dev.kindred.node.raft;

import java.io.IOException;

/** Stored data is corrupt or missing, so opening it again will not help. */
public final class DamageException extends IOException {
    public DamageException(String reason) {
        super(reason);
    }

    public DamageException(String reason, Throwable cause) {
        super(reason, cause);
    }
}
