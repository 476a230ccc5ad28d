package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.ScoredIterator;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.joins.plan.InnerQuery;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;

/** The live parents that a has_child found. */
sealed interface MatchedParents permits MatchedParents.Listed, ParentBits {
    /** Runs a plan, and keeps its result in the cheapest form that the rule allows. */
    static MatchedParents of(InnerQuery.Plan plan, ChildSide side, ChildRule rule, SearchAccount account)
            throws IOException {
        if (ParentBits.suits(rule, plan.expectedMatches(), side)) {
            ParentBits bits = new ParentBits(side, account);
            plan.run(bits);
            return bits;
        }
        return new Listed(ChildTally.of(plan, side, rule, account).finish());
    }

    int count(LeafReaderContext leaf);

    ScoredIterator iterator(LeafReaderContext leaf);

    float maxScore(LeafReaderContext leaf);

    record Listed(ScoredDocs docs) implements MatchedParents {
        @Override
        public int count(LeafReaderContext leaf) {
            return docs.in(leaf).size();
        }

        @Override
        public ScoredIterator iterator(LeafReaderContext leaf) {
            return docs.iterator(leaf);
        }

        @Override
        public float maxScore(LeafReaderContext leaf) {
            return docs.in(leaf).maxScore();
        }
    }
}
