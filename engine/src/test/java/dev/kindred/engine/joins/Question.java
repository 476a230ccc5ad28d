package dev.kindred.engine.joins;

import dev.kindred.engine.links.Link;
import java.util.List;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.ScoreMode;

/** A query as data, so that link joins, Lucene's joins and a brute-force model can each answer it. */
sealed interface Question {
    record Plain(Query query) implements Question {}

    record HasChild(Link link, Question children, ScoreMode mode, int min, int max) implements Question {}

    record HasParent(String relation, Question parents, boolean score) implements Question {}

    record Boosted(Question question, float boost) implements Question {}

    record Bool(List<Clause> clauses) implements Question {}

    record Clause(BooleanClause.Occur occur, Question question) {}

    /** Whether Lucene's join, which always needs a child, can answer this. */
    default boolean suitsLucene() {
        return switch (this) {
            case Plain plain -> true;
            case HasChild join -> join.min() > 0 && join.children().suitsLucene();
            case HasParent join -> join.parents().suitsLucene();
            case Boosted boosted -> boosted.question().suitsLucene();
            case Bool bool ->
                bool.clauses().stream().allMatch(clause -> clause.question().suitsLucene());
        };
    }

    default Query onLinks(Joins joins) {
        return switch (this) {
            case Plain plain -> plain.query();
            case HasChild join ->
                joins.hasChild(join.link(), join.children().onLinks(joins), join.mode(), join.min(), join.max());
            case HasParent join ->
                joins.hasParent(join.relation(), join.parents().onLinks(joins), join.score());
            case Boosted boosted -> new BoostQuery(boosted.question().onLinks(joins), boosted.boost());
            case Bool bool -> {
                BooleanQuery.Builder builder = new BooleanQuery.Builder();
                bool.clauses().forEach(clause -> builder.add(clause.question().onLinks(joins), clause.occur()));
                yield Joins.narrow(builder.build());
            }
        };
    }
}
