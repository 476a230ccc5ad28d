package dev.kindred.client;

import dev.kindred.client.errors.IncompleteWriteException;
import dev.kindred.client.errors.KindredClientException;
import dev.kindred.client.errors.WriteFailure;
import dev.kindred.proto.v1.WriteResult;
import java.util.ArrayList;
import java.util.List;

/** Counts the writes that fail, and keeps the first ones. Thread-safe. */
final class Failures {
    private static final int MAX_KEPT = 1_000;

    private final List<WriteFailure> kept = new ArrayList<>();
    private long count;

    static WriteFailure of(String id, WriteResult result) {
        return new WriteFailure(id, KindredClientException.of(result.getFailure(), null));
    }

    synchronized void add(WriteFailure failure) {
        if (count++ < MAX_KEPT) {
            kept.add(failure);
        }
    }

    void addIfFailed(String id, WriteResult result) {
        if (result.hasFailure()) {
            add(of(id, result));
        }
    }

    /** Throws the failures collected since the last call, if any. */
    synchronized void report() {
        if (count > 0) {
            IncompleteWriteException failure = new IncompleteWriteException(count, kept);
            count = 0;
            kept.clear();
            throw failure;
        }
    }
}
