package dev.kindred.engine.joins.hasparent;

import dev.kindred.engine.joins.plan.Candidates;
import dev.kindred.engine.joins.plan.JoinContext;
import dev.kindred.engine.joins.plan.JoinQuery;
import dev.kindred.engine.joins.plan.ParentSide;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;

/** Matches the children, of any relation, whose parent matches a query. */
public final class HasParentQuery extends JoinQuery {
    static final String NAME = "has_parent";

    final ParentSide side;
    final boolean scored;

    public HasParentQuery(
            JoinContext context, String relation, Query inner, boolean scored, List<Candidates> candidates) {
        super(context, inner, candidates);
        this.side = new ParentSide(context.links(), relation);
        this.scored = scored;
    }

    @Override
    protected JoinQuery withCandidates(List<Candidates> replacement) {
        return new HasParentQuery(context(), side.relation(), inner(), scored, replacement);
    }

    @Override
    protected boolean matchesByDefault() {
        return false;
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) throws IOException {
        return new HasParentWeight(this, searcher, scoreMode, boost);
    }

    @Override
    public String toString(String field) {
        return "%s(parent_type=%s, score=%s, query=%s)"
                .formatted(NAME, side.relation(), scored, inner().toString(field));
    }
}
