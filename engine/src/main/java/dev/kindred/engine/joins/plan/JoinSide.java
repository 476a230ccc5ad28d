package dev.kindred.engine.joins.plan;

import dev.kindred.engine.budget.JoinWork;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.SlotReader;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.jspecify.annotations.Nullable;

/** The documents that the inner query of a join is asked about: the children of a link, or the parents of a relation. */
public sealed interface JoinSide permits ChildSide, ParentSide {

    JoinWork.Side kind();

    String relation();

    /** The number of documents on this side in a segment, deleted ones included. */
    int count(LeafReaderContext leaf);

    /** Those documents. */
    DocIdSetIterator docs(LeafReaderContext leaf) throws IOException;

    SlotReader slots(LeafReaderContext leaf) throws IOException;

    /** The cost of following the links of one document on the other side, where reading one match costs 1. */
    int costOfCrossing();

    /** The documents on this side that are linked to some on the other, or null if there are more than a limit. */
    @Nullable
    ScoredDocs linkedTo(ScoredDocs others, long limit, SearchAccount account) throws IOException;
}
