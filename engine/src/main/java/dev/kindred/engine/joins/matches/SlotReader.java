package dev.kindred.engine.joins.matches;

import dev.kindred.engine.links.Links;
import java.io.IOException;

/** Reads the slots of one segment's documents, by rising doc id. */
@FunctionalInterface
public interface SlotReader {
    /** Gives each document the slot of its family, or {@link Links#NONE} if it is of another relation. */
    void read(int[] docs, int count, int[] slots) throws IOException;
}
