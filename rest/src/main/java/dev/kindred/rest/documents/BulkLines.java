package dev.kindred.rest.documents;

import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import java.util.Optional;

/** Reads one write in the bulk format, for callers that split the lines themselves. */
public final class BulkLines {
    private BulkLines() {}

    /** @param lines an action line and, unless it deletes, the line after it */
    public static DocumentWrite read(byte[] lines, String defaultIndex) {
        DocumentAddress defaults =
                DocumentAddress.newBuilder().setIndex(defaultIndex).build();
        return new BulkReader(lines, defaults, false, Optional.empty()).readFirst();
    }
}
