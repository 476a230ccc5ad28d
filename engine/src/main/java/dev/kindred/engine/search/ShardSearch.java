package dev.kindred.engine.search;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fetch.HitFetcher;
import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.joins.Joins;
import dev.kindred.engine.query.CompiledQuery;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.engine.query.TopChildrenRound;
import dev.kindred.proto.internal.ShardPlan;
import dev.kindred.proto.internal.ShardView;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** A search, compiled for one view. Every phase compiles its own, so nothing but the searcher is held between them. */
final class ShardSearch {
    private final ShardPlan plan;
    private final ShardScope scope;
    private final HitFetcher fetcher;
    private final List<Query> restrictions = new ArrayList<>();
    private final @Nullable Query postFilter;

    ShardSearch(SearchView searchView, ShardPlan plan, SearchAccount account, long maxHitBytes) {
        this(searchView, SharedStatistics.searcherFor(searchView, plan), plan, account, maxHitBytes);
    }

    ShardSearch(
            SearchView searchView, IndexSearcher searcher, ShardPlan plan, SearchAccount account, long maxHitBytes) {
        SearchRequest search = plan.getSearch();
        ShardView view = searchView.view();
        QueryCompiler compiler = new QueryCompiler(new QueryContext(
                searchView.searcher().fields(),
                searcher,
                searchView.searcher().links(),
                account,
                searchView.searcher().metadata().name(),
                plan.getNowEpochMillis(),
                view.hasJoinFilter() ? view.getJoinFilter() : null,
                new TopChildrenRound(search.getFrom() + SearchDefaults.size(search), plan.getTopChildrenRound())));
        CompiledQuery main = boosted(compiler.compile(search.getQuery()), plan);
        CompiledQuery post = search.hasPostFilter() ? compiler.compile(search.getPostFilter()) : null;
        this.plan = plan;
        this.postFilter = post == null ? null : post.query();
        this.scope = new ShardScope(
                compiler, post == null ? main : main.withFindingsOf(post), searchView.origin(), maxHitBytes);
        this.fetcher = new HitFetcher(scope, search.getFetch(), scope.mainQuery());
        if (view.hasFilter()) {
            restrictions.add(compiler.filter(view.getFilter()));
        }
        restrictToTypes(search.getTarget().getTypesList());
        if (search.getSlice().getMax() > 1) {
            restrictions.add(new SliceQuery(scope.fields(), search.getSlice()));
        }
    }

    /** A search for every match of a query, outside the phases of a search request. */
    static ShardSearch of(
            SearchView searchView, SearchRequest.Builder search, long nowEpochMillis, SearchAccount account) {
        ShardPlan plan = ShardPlan.newBuilder()
                .setSearch(search)
                .setNowEpochMillis(nowEpochMillis)
                .build();
        return new ShardSearch(searchView, plan, account, Long.MAX_VALUE);
    }

    ShardPlan plan() {
        return plan;
    }

    SearchRequest request() {
        return plan.getSearch();
    }

    ShardScope scope() {
        return scope;
    }

    /** What aggregations see. */
    Query matches() {
        return restrict(scope.mainQuery().query());
    }

    /** What is ranked and counted. */
    Query hits() {
        if (postFilter == null) {
            return matches();
        }
        List<Query> filters = new ArrayList<>(restrictions);
        filters.add(postFilter);
        return filtered(scope.mainQuery().query(), filters);
    }

    /** The matches of a query that the aliases, the types and the slice of the search let through. */
    Query restrict(Query query) {
        return filtered(query, restrictions);
    }

    HitFetcher fetcher() {
        return fetcher;
    }

    private void restrictToTypes(List<String> types) {
        IndexSchema schema = scope.fields().schema();
        if (types.isEmpty() || types.contains("_doc") || (schema.isTyped() && types.containsAll(schema.types()))) {
            return;
        }
        SearchField type = scope.fields().field(MetaFields.TYPE);
        restrictions.add(
                type == null
                        ? MatchNoDocsQuery.INSTANCE
                        : type.termsQuery(types.stream().map(Values::of).toList(), 0));
    }

    private static Query filtered(Query query, List<Query> filters) {
        if (filters.isEmpty()) {
            return query;
        }
        BooleanQuery.Builder both = new BooleanQuery.Builder().add(query, BooleanClause.Occur.MUST);
        filters.forEach(filter -> both.add(filter, BooleanClause.Occur.FILTER));
        return Joins.narrow(both.build());
    }

    private static CompiledQuery boosted(CompiledQuery main, ShardPlan plan) {
        return plan.hasBoost()
                ? new CompiledQuery(
                        new BoostQuery(main.query(), plan.getBoost()),
                        main.innerHits(),
                        main.namedQueries(),
                        main.scopes(),
                        main.topChildren())
                : main;
    }
}
