package dev.kindred.engine.fetch;

import com.google.protobuf.ByteString;
import dev.kindred.engine.budget.SearchAccount;

/** Accounts for sources that are parsed into trees of JSON nodes. */
public final class SourceTrees {
    /** A node, with its entry in a map or a list. */
    private static final int BYTES_PER_VALUE = 96;

    /** Below this size even a source of nothing but tiny values is not worth a pass to count them. */
    private static final int SMALL_SOURCE_BYTES = 16 << 10;

    private SourceTrees() {}

    /** Reserves about what the tree of a source takes, and returns that for the caller to release. */
    public static long reserveFor(ByteString source, SearchAccount account) {
        if (source.size() < SMALL_SOURCE_BYTES) {
            return 0;
        }
        long values = 1;
        for (ByteString.ByteIterator bytes = source.iterator(); bytes.hasNext(); ) {
            byte next = bytes.nextByte();
            values += next == ',' || next == '{' || next == '[' ? 1 : 0;
        }
        long heapBytes = 2L * source.size() + values * BYTES_PER_VALUE;
        account.reserve(heapBytes, "the parsed source of a document");
        return heapBytes;
    }
}
