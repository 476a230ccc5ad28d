package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.joins.matches.MatchSink;
import dev.kindred.engine.joins.matches.Pairs;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.joins.plan.InnerQuery;
import dev.kindred.engine.joins.plan.JoinContext;
import dev.kindred.engine.joins.plan.ReaderBoundQuery;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkWalker;
import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/**
 * One round of {@code top_children} on one shard: takes the best children, and matches their parents, scored by those
 * children alone. The children are chosen once, however often the query is run.
 */
public final class TopChildrenQuery extends ReaderBoundQuery {
    private static final String NAME = "top_children";

    private final JoinContext context;
    private final ChildSide side;
    private final Query inner;
    private final ChildRule rule;
    private final int take;
    private @Nullable Round round;

    /**
     * The children that a round took. An orphan counts as taken, though it leads to no parent.
     *
     * @param more whether other children match too
     * @param lastScore the lowest score taken, before any boost, or 0 if none was
     */
    public record Taken(int count, boolean more, float lastScore) {}

    private record Round(Taken taken, ScoredDocs parents) {}

    public TopChildrenQuery(
            JoinContext context, Link link, Query inner, org.apache.lucene.search.join.ScoreMode scoreMode, int take) {
        this.context = context;
        this.side = new ChildSide(context.links(), link);
        this.inner = inner;
        this.rule = ChildRule.anyChild(scoreMode);
        this.take = take;
    }

    /** Reports on the round, and runs it if the search has not. */
    public Taken taken(IndexSearcher searcher) throws IOException {
        return round(searcher).taken();
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) throws IOException {
        Round result = round(searcher);
        String description = "the %s of this parent's children among the best %d of [%s]"
                .formatted(rule.describeScore(), result.taken().count(), side.relation());
        return new ReplayWeight(this, result.parents(), description, boost);
    }

    @Override
    public String toString(String field) {
        return "%s(type=%s, score=%s, take=%d, query=%s)"
                .formatted(NAME, side.relation(), rule.describeScore(), take, inner.toString(field));
    }

    private Round round(IndexSearcher searcher) throws IOException {
        if (round == null) {
            boolean takesAll = take >= searcher.getIndexReader().maxDoc();
            ScoreMode scoreMode = takesAll ? ScoreMode.COMPLETE : ScoreMode.TOP_SCORES;
            InnerQuery.Plan plan = new InnerQuery(searcher, inner, scoreMode, side, context).plan(List.of());
            ChildTally tally = new ChildTally(side, rule, Math.min(take, plan.expectedMatches()), context.account());
            Taken taken = takesAll ? takeAll(plan, tally) : takeBest(plan, tally);
            round = new Round(taken, tally.finish());
            plan.recordAs(NAME);
        }
        return round;
    }

    private static Taken takeAll(InnerQuery.Plan plan, ChildTally tally) throws IOException {
        DoubleSummaryStatistics scores = new DoubleSummaryStatistics();
        plan.run(children -> {
            tally.accept(children);
            for (int index = 0; index < children.size; index++) {
                scores.accept(children.scores[index]);
            }
        });
        return new Taken((int) scores.getCount(), false, scores.getCount() == 0 ? 0 : (float) scores.getMin());
    }

    private Taken takeBest(InnerQuery.Plan plan, ChildTally tally) throws IOException {
        // Taking one extra child shows whether more match.
        BestChildren best = new BestChildren(new BestDocs(take + 1, context.account()));
        plan.run(best);
        Pairs children = best.docs().finish();
        int count = Math.min(take, children.size());
        Taken taken = new Taken(count, children.size() > take, count == 0 ? 0 : children.score(count - 1));
        children.resize(count);
        children.sort();
        LinkWalker walker = context.links().walker(side.link());
        MatchSink.Batch batch = new MatchSink.Batch();
        for (int from = 0; from < count; from += batch.size) {
            batch.size = Math.min(MatchSink.Batch.CAPACITY, count - from);
            for (int index = 0; index < batch.size; index++) {
                batch.slots[index] = walker.parentSlotOf(children.key(from + index));
                batch.scores[index] = children.score(from + index);
            }
            tally.accept(batch);
        }
        children.release();
        return taken;
    }

    private record BestChildren(BestDocs docs) implements MatchSink {
        @Override
        public void accept(Batch children) {
            for (int index = 0; index < children.size; index++) {
                docs.offer(children.docs[index], children.scores[index]);
            }
        }

        /** Children come in document order, so a later one must do better than a tie. */
        @Override
        public float minCompetitiveScore() {
            return docs.minCompetitiveScore() == 0 ? 0 : Math.nextUp(docs.minCompetitiveScore());
        }
    }
}
