package dev.kindred.rest.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FetchOptions;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.rest.http.Hint;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import dev.kindred.rest.query.QueryJson;
import dev.kindred.rest.query.SortJson;
import java.util.List;

/** Reads what a URL says about a search. A parameter wins over the same option in the body. */
final class SearchParameters {
    /** The hints that the header of a multi-search may carry too. */
    private static final List<Hint> HEADER_HINTS =
            List.of(Hint.REQUEST_CACHE, Hint.CCS_MINIMIZE_ROUNDTRIPS, Hint.IGNORE_THROTTLED);

    private SearchParameters() {}

    static void read(RestRequest request, SearchRequest.Builder search) {
        QueryJson.fromParameters(request).ifPresent(search::setQuery);
        request.read("from", JsonValue::asInt, search::setFrom);
        request.read("size", JsonValue::asInt, search::setSize);
        request.read("sort", SortJson::readParameter, search::addAllSort);
        request.optionalFlag("track_scores").ifPresent(search::setTrackScores);
        request.read("track_total_hits", SearchBody::trackTotalHits, search::setTrackTotalHits);
        request.read("terminate_after", JsonValue::asInt, search::setTerminateAfter);
        request.parameter("timeout").ifPresent(timeout -> SearchBody.setTimeout(search, timeout));
        request.read("scroll", SearchBody::millis, search::setScrollKeepAliveMillis);
        request.optionalFlag("explain").ifPresent(search.getFetchBuilder()::setExplain);
        request.optionalFlag("version").ifPresent(search.getFetchBuilder()::setVersion);
        request.optionalFlag("seq_no_primary_term").ifPresent(search.getFetchBuilder()::setSeqNoPrimaryTerm);
        readFields(request, search.getFetchBuilder());
        readExecution(request, search);
        request.read(
                "stats",
                JsonValue::asCommaSeparated,
                groups -> search.clearStatsGroups().addAllStatsGroups(groups));
        request.acceptOnly("include_named_queries_score", "false");
        request.acceptOnly("verbose_pipeline", "false");
    }

    /** The parameters that {@code _msearch} takes too, as the defaults of its searches. */
    static void readExecution(RestRequest request, SearchRequest.Builder search) {
        request.parameter("search_type").ifPresent(type -> setSearchType(search, type));
        request.optionalFlag("allow_partial_search_results").ifPresent(search::setAllowPartialResults);
        HEADER_HINTS.forEach(request::accept);
        request.accept(Hint.BATCHED_REDUCE_SIZE, Hint.PRE_FILTER_SHARD_SIZE, Hint.MAX_CONCURRENT_SHARD_REQUESTS);
        request.acceptOnly("search_pipeline", "_none");
        request.acceptOnly("phase_took", "false");
    }

    static void readFields(RestRequest request, FetchOptions.Builder fetch) {
        request.read("stored_fields", JsonValue::asCommaSeparated, fields -> {
            fetch.clearStoredFields().addAllStoredFields(fields);
            if (!fetch.hasSource()) {
                fetch.getSourceBuilder().setOmit(!fields.contains("_source"));
            }
        });
        request.read("docvalue_fields", JsonValue::asCommaSeparated, fields -> {
            fields.forEach(field -> fetch.addDocvalueFieldsBuilder().setField(field));
        });
        FetchJson.sourceFromParameters(request).ifPresent(fetch::setSource);
    }

    static void setSearchType(SearchRequest.Builder search, JsonValue type) {
        switch (type.asString()) {
            case "query_then_fetch" -> search.setGlobalStatistics(false);
            case "dfs_query_then_fetch" -> search.setGlobalStatistics(true);
            case "count" -> search.setSize(0);
            default -> throw KindredException.unsupported("[search_type=" + type.asString() + "]");
        }
    }

    static void acceptHints(JsonObject header) {
        HEADER_HINTS.forEach(hint -> header.optional(hint.parameter()).ifPresent(hint::check));
        header.acceptOnly("phase_took", false);
    }
}
