package dev.kindred.engine.joins;

import dev.kindred.engine.budget.JoinWork;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.links.Links;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.jspecify.annotations.Nullable;

/** The documents that the inner query of a join is asked about: the children of a link, or the parents of a relation. */
sealed interface JoinSide permits ChildSide, ParentSide {
    /** Reads the slots of one segment's documents, in ascending order. */
    @FunctionalInterface
    interface SlotReader {
        /** Gives each document the slot of its family, or {@link Links#NONE} if it is not on this side. */
        void read(int[] docs, int count, int[] slots) throws IOException;
    }

    JoinWork.Side kind();

    String relation();

    /** The number of documents on this side in a segment, deleted ones included. */
    int count(LeafReaderContext leaf);

    /** Those documents. */
    DocIdSetIterator docs(LeafReaderContext leaf) throws IOException;

    SlotReader slots(LeafReaderContext leaf) throws IOException;

    /** The cost of following the links of one document on the other side, in matches that could be read instead. */
    int costOfCrossing();

    /** The documents on this side that are linked to some on the other, or null if there are more than a limit. */
    @Nullable
    ScoredDocs linkedTo(ScoredDocs others, long limit, SearchAccount account) throws IOException;
}
