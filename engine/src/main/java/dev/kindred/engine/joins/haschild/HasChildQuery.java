package dev.kindred.engine.joins.haschild;

import dev.kindred.engine.joins.plan.Candidates;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.joins.plan.JoinContext;
import dev.kindred.engine.joins.plan.JoinQuery;
import dev.kindred.engine.links.Link;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** Matches the parents whose children match a query. */
public final class HasChildQuery extends JoinQuery {
    static final String NAME = "has_child";

    final ChildSide side;
    final ChildRule rule;

    public HasChildQuery(
            JoinContext context,
            Link link,
            Query inner,
            org.apache.lucene.search.join.ScoreMode scoreMode,
            int minChildren,
            int maxChildren) {
        this(context, link, inner, new ChildRule(scoreMode, minChildren, maxChildren), List.of());
    }

    private HasChildQuery(JoinContext context, Link link, Query inner, ChildRule rule, List<Candidates> candidates) {
        super(context, inner, candidates);
        this.side = new ChildSide(context.links(), link);
        this.rule = rule;
    }

    public String parentRelation() {
        return side.link().parent();
    }

    /** The best hits if this is the whole query, or null if an ordinary collector would find them faster. */
    public @Nullable TopDocs topHits(IndexSearcher searcher, float boost, int size, int countUpTo) throws IOException {
        return matchesByDefault() ? null : TopParents.search(searcher, this, boost, size, countUpTo);
    }

    @Override
    protected JoinQuery withCandidates(List<Candidates> replacement) {
        return new HasChildQuery(context(), side.link(), inner(), rule, replacement);
    }

    @Override
    protected boolean matchesByDefault() {
        return rule.accepts(0);
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) throws IOException {
        return new HasChildWeight(this, searcher, scoreMode, boost);
    }

    @Override
    public String toString(String field) {
        return "%s(type=%s, score_mode=%s, query=%s)"
                .formatted(NAME, side.relation(), rule.describeScore(), inner().toString(field));
    }
}
