package dev.kindred.engine.joins.haschild;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.matches.ScoredIterator;
import dev.kindred.engine.joins.plan.InnerQuery;
import dev.kindred.engine.joins.plan.JoinScorer;
import dev.kindred.engine.joins.plan.JoinWeight;
import dev.kindred.engine.joins.plan.ParentSide;
import dev.kindred.engine.joins.plan.Relatives;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.jspecify.annotations.Nullable;

/** Runs {@link HasChildQuery}: tallies the matching children, and then lists their parents in document order. */
final class HasChildWeight extends JoinWeight {
    private final HasChildQuery query;
    private final ScoreMode scoreMode;
    private final float boost;
    private final ChildRule rule;
    private final InnerQuery children;
    private final ParentSide parentSide;
    private @Nullable MatchedParents parents;

    HasChildWeight(HasChildQuery query, IndexSearcher searcher, ScoreMode scoreMode, float boost) throws IOException {
        super(query);
        this.query = query;
        this.scoreMode = scoreMode;
        this.boost = boost;
        this.rule = scoreMode.needsScores() ? query.rule : query.rule.withoutScores();
        ScoreMode childScoreMode = rule.needsScores() ? ScoreMode.COMPLETE : ScoreMode.COMPLETE_NO_SCORES;
        this.children = new InnerQuery(searcher, query.inner(), childScoreMode, query.side, query.context());
        this.parentSide =
                new ParentSide(query.context().links(), query.side.link().parent());
    }

    @Override
    protected long estimateMatches(LeafReaderContext leaf) throws IOException {
        int inSegment = parentSide.count(leaf);
        if (inSegment == 0 || rule.accepts(0)) {
            return inSegment;
        }
        if (parents != null) {
            return parents.count(leaf);
        }
        int liveParents = parentSide.parents().size();
        return share((double) children.cost() / rule.minChildren(), inSegment, liveParents);
    }

    @Override
    protected Scorer newScorer(LeafReaderContext leaf) throws IOException {
        ScoredIterator docs = parents().iterator(leaf);
        if (rule.accepts(0)) {
            docs = new AllButRejected(parentSide.docs(leaf), docs);
        }
        return rule.needsScores()
                ? new JoinScorer(docs, parents().maxScore(leaf), boost)
                : new ConstantScoreScorer(boost, scoreMode, docs);
    }

    @Override
    public int count(LeafReaderContext leaf) throws IOException {
        return rule.accepts(0) ? -1 : parents().count(leaf);
    }

    @Override
    public Explanation explain(LeafReaderContext leaf, int doc) throws IOException {
        Explanation exact = explainByLinks(leaf, doc);
        return query.candidates().isEmpty() ? exact : agreeingWithScorer(exact, leaf, doc);
    }

    private Explanation explainByLinks(LeafReaderContext leaf, int doc) throws IOException {
        if (parentSide.docs(leaf).advance(doc) != doc) {
            return Explanation.noMatch("not a [" + parentSide.relation() + "]");
        }
        ScoredDocs matches = Relatives.childrenOf(children, query.side, new int[] {leaf.docBase + doc}, query.context())
                .getFirst();
        String counted = "%d matching children of [%s]".formatted(matches.size(), query.side.relation());
        if (!rule.accepts(matches.size())) {
            return Explanation.noMatch(counted + (matches.size() < rule.minChildren() ? ", too few" : ", too many"));
        }
        if (!rule.needsScores() || matches.size() == 0) {
            return Explanation.match(rule.score(0, 0) * boost, counted);
        }
        double combined = matches.score(0);
        int best = 0;
        for (int index = 1; index < matches.size(); index++) {
            combined = rule.combine(combined, matches.score(index));
            best = matches.score(index) > matches.score(best) ? index : best;
        }
        return Explanation.match(
                rule.score(combined, matches.size()) * boost,
                "%s of %s, times a boost of %s; the best child:".formatted(rule.describeScore(), counted, boost),
                children.explain(matches.doc(best)));
    }

    private MatchedParents parents() throws IOException {
        if (parents == null) {
            InnerQuery.Plan plan = children.plan(query.candidates());
            parents = MatchedParents.of(plan, query.side, rule, query.context().account());
            plan.recordAs(HasChildQuery.NAME);
        }
        return parents;
    }

    /** Every parent of a segment that the tally did not reject. A parent with no matching child scores 0. */
    private static final class AllButRejected extends ScoredIterator {
        private final DocIdSetIterator all;
        private final ScoredIterator tallied;

        AllButRejected(DocIdSetIterator all, ScoredIterator tallied) {
            this.all = all;
            this.tallied = tallied;
        }

        @Override
        public int nextDoc() throws IOException {
            return skipRejected(all.nextDoc());
        }

        @Override
        public int advance(int target) throws IOException {
            return skipRejected(all.advance(target));
        }

        @Override
        public float score() {
            return tallied.docID() == doc ? tallied.score() : 0;
        }

        @Override
        public long cost() {
            return all.cost();
        }

        private int skipRejected(int first) throws IOException {
            for (doc = first; doc != NO_MORE_DOCS; doc = all.nextDoc()) {
                if (tallied.docID() < doc) {
                    tallied.advance(doc);
                }
                if (score() != ChildTally.REJECTED) {
                    break;
                }
            }
            return doc;
        }
    }
}
