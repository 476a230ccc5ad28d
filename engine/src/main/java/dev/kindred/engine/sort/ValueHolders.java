package dev.kindred.engine.sort;

import java.io.IOException;

/** Finds the documents that hold a hit's sort values. Documents go in and come out by reader-wide number. */
@FunctionalInterface
interface ValueHolders {
    ValueHolders ITSELF = (doc, visitor) -> visitor.accept(doc);

    /** Visits the holders in ascending order. */
    void visit(int doc, IOIntConsumer visitor) throws IOException;

    /** Receives one document. */
    @FunctionalInterface
    interface IOIntConsumer {
        void accept(int doc) throws IOException;
    }
}
