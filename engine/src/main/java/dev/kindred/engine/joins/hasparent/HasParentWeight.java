package dev.kindred.engine.joins.hasparent;

import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.joins.plan.InnerQuery;
import dev.kindred.engine.joins.plan.JoinScorer;
import dev.kindred.engine.joins.plan.JoinWeight;
import dev.kindred.engine.joins.plan.Relatives;
import dev.kindred.engine.links.Links;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.jspecify.annotations.Nullable;

/** Runs {@link HasParentQuery}: gathers the slots of the matching parents, and finds their children segment by segment. */
final class HasParentWeight extends JoinWeight {
    private final HasParentQuery query;
    private final ScoreMode scoreMode;
    private final float boost;
    private final boolean scored;
    private final InnerQuery parents;
    private final List<ChildSide> childSides = new ArrayList<>();
    private final long allChildren;
    private @Nullable MatchedSlots slots;

    HasParentWeight(HasParentQuery query, IndexSearcher searcher, ScoreMode scoreMode, float boost) throws IOException {
        super(query);
        this.query = query;
        this.scoreMode = scoreMode;
        this.boost = boost;
        this.scored = query.scored && scoreMode.needsScores();
        ScoreMode parentScoreMode = scored ? ScoreMode.COMPLETE : ScoreMode.COMPLETE_NO_SCORES;
        this.parents = new InnerQuery(searcher, query.inner(), parentScoreMode, query.side, query.context());
        Links links = query.context().links();
        links.linksFrom(query.side.relation()).forEach(link -> childSides.add(new ChildSide(links, link)));
        this.allChildren = links.leaves().stream().mapToLong(this::childCount).sum();
    }

    @Override
    protected long estimateMatches(LeafReaderContext leaf) throws IOException {
        int inSegment = childCount(leaf);
        if (inSegment == 0) {
            return 0;
        }
        long matchingParents = slots == null ? parents.cost() : slots.size();
        int liveParents = query.side.parents().size();
        return share((double) allChildren * matchingParents / Math.max(1, liveParents), inSegment, allChildren);
    }

    @Override
    protected Scorer newScorer(LeafReaderContext leaf) throws IOException {
        ChildrenOfSlots docs = childrenIn(leaf);
        return scored
                ? new JoinScorer(docs, slots().maxScore(), boost)
                : new ConstantScoreScorer(boost, scoreMode, docs);
    }

    @Override
    public int count(LeafReaderContext leaf) throws IOException {
        return childrenIn(leaf).count();
    }

    @Override
    public Explanation explain(LeafReaderContext leaf, int doc) throws IOException {
        Explanation exact = explainByLinks(leaf, doc);
        return query.candidates().isEmpty() ? exact : agreeingWithScorer(exact, leaf, doc);
    }

    private Explanation explainByLinks(LeafReaderContext leaf, int doc) throws IOException {
        ScoredDocs parent = Relatives.parentsOf(parents, query.side, new int[] {leaf.docBase + doc}, query.context())
                .getFirst();
        String description = "matching parent of [" + query.side.relation() + "]";
        if (parent.size() == 0) {
            return Explanation.noMatch("no " + description);
        }
        if (!scored) {
            return Explanation.match(boost, "a " + description);
        }
        return Explanation.match(
                parent.score(0) * boost,
                "the score of the " + description + ", times a boost of " + boost + ":",
                parents.explain(parent.doc(0)));
    }

    ChildrenOfSlots childrenIn(LeafReaderContext leaf) throws IOException {
        MatchedSlots matched = slots();
        return new ChildrenOfSlots(
                leaf,
                childSides,
                matched,
                estimateMatches(leaf),
                query.context().account());
    }

    private int childCount(LeafReaderContext leaf) {
        int count = 0;
        for (ChildSide side : childSides) {
            count += side.count(leaf);
        }
        return count;
    }

    private MatchedSlots slots() throws IOException {
        if (slots == null) {
            InnerQuery.Plan plan = parents.plan(query.candidates());
            slots = MatchedSlots.of(
                    plan,
                    scored,
                    query.side.parents().slotLimit(),
                    query.context().account());
            plan.recordAs(HasParentQuery.NAME);
        }
        return slots;
    }
}
