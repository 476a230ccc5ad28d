package dev.kindred.engine.search;

import dev.kindred.engine.budget.JoinWork;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fetch.HitFetcher;
import dev.kindred.engine.fetch.MatchDetails;
import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.query.CompiledQuery;
import dev.kindred.engine.query.QueryLimits;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.ShardExplainRequest;
import dev.kindred.proto.internal.ShardValidateRequest;
import dev.kindred.proto.v1.ExplainRequest;
import dev.kindred.proto.v1.ExplainResponse;
import dev.kindred.proto.v1.QueryValidation;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.ShardProfile;
import dev.kindred.proto.v1.ValidateQueryRequest;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;

/** Looks at a query instead of searching with it: explains it on one document, validates it, or reports on its run. */
final class QueryInspection {
    private static final int MAX_DESCRIPTION_CHARS = 20_000;

    private QueryInspection() {}

    static ExplainResponse explain(SearchView searchView, ShardExplainRequest request, SearchAccount account)
            throws IOException {
        ExplainRequest explain = request.getExplain();
        SearchRequest.Builder query =
                SearchRequest.newBuilder().setTarget(explain.getTarget()).setQuery(explain.getQuery());
        ShardSearch search = ShardSearch.of(searchView, query, request.getNowEpochMillis(), account);
        ShardScope scope = search.scope();
        ExplainResponse.Builder response =
                ExplainResponse.newBuilder().setIndex(scope.index().name()).setId(explain.getId());
        explain.getTarget().getTypesList().forEach(response::setType);
        OptionalInt found = find(search, explain.getId());
        if (found.isEmpty()) {
            return response.build();
        }
        int doc = found.getAsInt();
        Explanation explanation = new MatchDetails(scope, doc)
                .explainer(scope.mainQuery().query())
                .apply(doc);
        response.setFound(true).setMatched(explanation.isMatch()).setExplanation(MatchDetails.toMessage(explanation));
        if (explain.hasFetch()) {
            CompiledQuery plain = scope.compiler().compile(dev.kindred.proto.v1.Query.getDefaultInstance());
            RankedDocument document = RankedDocument.newBuilder().setDoc(doc).build();
            response.setDocument(new HitFetcher(scope, explain.getFetch(), plain)
                    .fetch(List.of(document))
                    .getFirst());
        }
        return response.build();
    }

    static QueryValidation validate(SearchView searchView, ShardValidateRequest request, SearchAccount account)
            throws IOException {
        ValidateQueryRequest validate = request.getValidate();
        QueryValidation.Builder validation = QueryValidation.newBuilder()
                .setIndex(searchView.origin().index().name())
                .setShard(searchView.origin().shard());
        SearchRequest.Builder query =
                SearchRequest.newBuilder().setTarget(validate.getTarget()).setQuery(validate.getQuery());
        try {
            ShardSearch search = ShardSearch.of(searchView, query, request.getNowEpochMillis(), account);
            Query rewritten = search.scope().searcher().rewrite(search.matches());
            return validation
                    .setExplanation(describe(validate.getRewrite() ? rewritten : search.matches()))
                    .build();
        } catch (IndexSearcher.TooManyClauses e) {
            return validation.setFailure(QueryLimits.tooManyClauses().failure()).build();
        } catch (KindredException e) {
            return switch (e.code()) {
                case OVERLOADED, TIMED_OUT, CANCELLED -> throw e;
                default -> validation.setFailure(e.failure()).build();
            };
        }
    }

    static ShardProfile profile(ShardScope scope, Query query, long nanos) {
        ShardProfile.Builder profile = ShardProfile.newBuilder()
                .setIndex(scope.index().name())
                .setShard(scope.origin().shard())
                .setNode(scope.origin().nodeId())
                .setQuery(describe(query))
                .setQueryNanos(nanos);
        for (JoinWork work : scope.account().joinWork()) {
            profile.addJoinsBuilder()
                    .setJoin(work.join())
                    .setRelation(work.relation())
                    .setFromParents(work.side() == JoinWork.Side.PARENTS)
                    .setDocuments(work.documents())
                    .setNanos(work.nanos());
        }
        return profile.build();
    }

    private static OptionalInt find(ShardSearch search, String id) throws IOException {
        ShardScope scope = search.scope();
        Query byId = scope.compiler().nested().onlyRoots(scope.fields().idsQuery(List.of(), List.of(id)));
        ScoreDoc[] found = scope.searcher().search(search.restrict(byId), 2).scoreDocs;
        if (found.length > 1) {
            throw KindredException.illegalArgument("several types have a document with the id [" + id + "]; name one");
        }
        return found.length == 0 ? OptionalInt.empty() : OptionalInt.of(found[0].doc);
    }

    private static String describe(Query query) {
        String text = query.toString();
        return text.length() > MAX_DESCRIPTION_CHARS ? text.substring(0, MAX_DESCRIPTION_CHARS) + "..." : text;
    }
}
