package dev.kindred.engine.joins;

import dev.kindred.engine.links.Link;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;

/** Matches the parents whose children match a query. */
final class HasChildQuery extends JoinQuery {
    static final String NAME = "has_child";

    final ChildSide side;
    final ChildRule rule;

    HasChildQuery(JoinContext context, Link link, Query inner, ChildRule rule, List<Candidates> candidates) {
        super(context, inner, candidates);
        this.side = new ChildSide(context.links(), link);
        this.rule = rule;
    }

    @Override
    JoinQuery withCandidates(List<Candidates> replacement) {
        return new HasChildQuery(context, side.link(), inner, rule, replacement);
    }

    @Override
    boolean matchesByDefault() {
        return rule.accepts(0);
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) throws IOException {
        return new HasChildWeight(this, searcher, scoreMode, boost);
    }

    @Override
    public String toString(String field) {
        return "%s(type=%s, score_mode=%s, query=%s)"
                .formatted(NAME, side.relation(), rule.describeScore(), inner.toString(field));
    }
}
