package dev.kindred.node.files;

import java.io.IOException;

/** Keeps an older version from reading what a newer one has stored. */
public final class Formats {
    private Formats() {}

    /** @param what the subject of the refusal, such as "the shard's log" */
    public static void requireKnown(Object what, int format, int latest) throws IOException {
        if (format > latest) {
            throw new IOException(what + " is in format " + format + ", which needs a newer Kindred");
        }
    }
}
