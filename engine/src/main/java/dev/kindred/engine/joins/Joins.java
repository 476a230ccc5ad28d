package dev.kindred.engine.joins;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.joins.haschild.HasChildQuery;
import dev.kindred.engine.joins.haschild.TopChildrenQuery;
import dev.kindred.engine.joins.hasparent.HasParentQuery;
import dev.kindred.engine.joins.hasparent.MatchingChildren;
import dev.kindred.engine.joins.matches.ScoredDocs;
import dev.kindred.engine.joins.plan.Candidates;
import dev.kindred.engine.joins.plan.ChildSide;
import dev.kindred.engine.joins.plan.InnerQuery;
import dev.kindred.engine.joins.plan.JoinContext;
import dev.kindred.engine.joins.plan.JoinSide;
import dev.kindred.engine.joins.plan.JoinStrategy;
import dev.kindred.engine.joins.plan.Narrowing;
import dev.kindred.engine.joins.plan.ParentSide;
import dev.kindred.engine.joins.plan.Relatives;
import dev.kindred.engine.links.Link;
import dev.kindred.engine.links.LinkFields;
import dev.kindred.engine.links.Links;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.join.ScoreMode;
import org.jspecify.annotations.Nullable;

/**
 * Makes the joins of one search. They cost what they match, not what the index holds, and score as Lucene's own joins
 * do. Neither side needs a filter for its relation, since the link implies it.
 *
 * <p>The queries work only on the reader that the links belong to, on one thread at a time, and while the account is
 * open. A join runs once for each {@link Weight}, so make one weight for all hits rather than one for each.
 */
public final class Joins {
    private final JoinContext context;

    public Joins(Links links, SearchAccount account) {
        this(links, account, JoinStrategy.CHEAPER);
    }

    Joins(Links links, SearchAccount account, JoinStrategy strategy) {
        this.context = new JoinContext(links, account, strategy);
    }

    /**
     * Matches the parents that have between a least and a greatest number of matching children. If the least is 0, a
     * parent with none matches too, and scores 0 unless the score mode is {@code None}.
     */
    public Query hasChild(Link link, Query children, ScoreMode scoreMode, int minChildren, int maxChildren) {
        return new HasChildQuery(context, link, children, scoreMode, minChildren, maxChildren);
    }

    /** Matches the children of the matching parents, with the score of their parent or a constant one. */
    public Query hasParent(String parentRelation, Query parents, boolean score) {
        return new HasParentQuery(context, parentRelation, parents, score, List.of());
    }

    /** Matches the children that name a parent, whether or not it exists. They score as that id would as a term. */
    public Query parentId(Link link, String id) {
        return new BooleanQuery.Builder()
                .add(new TermQuery(new Term(LinkFields.key(link.parent()), id)), BooleanClause.Occur.MUST)
                .add(new FieldExistsQuery(LinkFields.parentSlot(link)), BooleanClause.Occur.FILTER)
                .build();
    }

    /** Matches the parents of the best {@code take} children. {@link Integer#MAX_VALUE} takes them all. */
    public TopChildrenQuery topChildren(Link link, Query children, ScoreMode scoreMode, int take) {
        return new TopChildrenQuery(context, link, children, scoreMode, take);
    }

    /**
     * Returns an equivalent query in which each join knows the required clauses beside it. If those match few documents,
     * the join looks only at their families. A clause of the result is correct only inside it.
     */
    public static Query narrow(BooleanQuery bool) {
        return Narrowing.narrow(bool);
    }

    /** Returns a query that is equivalent for some documents, given by reader-wide number, and cheap if they are few. */
    public Query narrowTo(Query query, int[] docs) {
        return Narrowing.pushDown(query, Candidates.Listed.of(docs, context.account()));
    }

    /** For each live document, given by reader-wide number, its children that match a query. */
    public List<ScoredDocs> matchingChildren(IndexSearcher searcher, Link link, Query children, int[] parentDocs)
            throws IOException {
        ChildSide side = new ChildSide(context.links(), link);
        return Relatives.childrenOf(scoring(searcher, children, side), side, parentDocs, context);
    }

    /** For each live document, given by reader-wide number, its parent if that matches a query. */
    public List<ScoredDocs> matchingParents(
            IndexSearcher searcher, String parentRelation, Query parents, int[] childDocs) throws IOException {
        ParentSide side = new ParentSide(context.links(), parentRelation);
        return Relatives.parentsOf(scoring(searcher, parents, side), side, childDocs, context);
    }

    /**
     * The best hits by score, if the whole query is a has_child that can find them faster than a collector; otherwise
     * null. It is faster because the matches are never sorted by doc id, and with score mode {@code Max} the children
     * that cannot change the result are skipped in blocks.
     *
     * @param countUpTo the total is exact up to this number; above it, it may be a lower bound
     */
    public static @Nullable TopDocs topHits(IndexSearcher searcher, Query query, int size, int countUpTo)
            throws IOException {
        Boosted lone = Boosted.within(query);
        return lone.query instanceof HasChildQuery hasChild
                ? hasChild.topHits(searcher, lone.boost, size, countUpTo)
                : null;
    }

    /** The relation of every match of a has_child; null for any other query. */
    public static @Nullable String parentRelationOf(Query query) {
        return query instanceof HasChildQuery hasChild ? hasChild.parentRelation() : null;
    }

    /** The matches of a query that is nothing but a has_parent; null for any other. */
    public static @Nullable MatchingChildren ofLoneHasParent(IndexSearcher searcher, Query query, boolean scored)
            throws IOException {
        Boosted lone = Boosted.within(query);
        return lone.query instanceof HasParentQuery hasParent
                ? MatchingChildren.of(searcher, hasParent, scored, lone.boost)
                : null;
    }

    /** A query without the boosts and the one-clause booleans around it. */
    private record Boosted(Query query, float boost) {
        static Boosted within(Query query) {
            return new Boosted(query, 1).unwrapped();
        }

        private Boosted unwrapped() {
            return switch (query) {
                case BooleanQuery bool
                when isLoneScoringClause(bool) ->
                    new Boosted(bool.clauses().getFirst().query(), boost).unwrapped();
                case BoostQuery boosted -> new Boosted(boosted.getQuery(), boost * boosted.getBoost()).unwrapped();
                default -> this;
            };
        }
    }

    private static boolean isLoneScoringClause(BooleanQuery bool) {
        return bool.clauses().size() == 1
                && bool.clauses().getFirst().isScoring()
                && bool.getMinimumNumberShouldMatch() == 0;
    }

    private InnerQuery scoring(IndexSearcher searcher, Query query, JoinSide side) throws IOException {
        return new InnerQuery(searcher, query, org.apache.lucene.search.ScoreMode.COMPLETE, side, context);
    }
}
