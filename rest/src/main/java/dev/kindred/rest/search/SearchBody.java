package dev.kindred.rest.search;

import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.Collapse;
import dev.kindred.proto.v1.IndexBoost;
import dev.kindred.proto.v1.PointInTime;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import dev.kindred.rest.query.QueryJson;
import dev.kindred.rest.query.SortJson;
import dev.kindred.rest.query.TargetJson;
import java.time.Duration;
import java.util.List;

/** Reads the body of a search, apart from its aggregations. */
final class SearchBody {
    private SearchBody() {}

    static void read(JsonObject body, SearchRequest.Builder search) {
        body.read("query", QueryJson::read, search::setQuery);
        // Before Elasticsearch 1.0, post_filter was called filter.
        body.optional("post_filter", "filter").map(QueryJson::read).ifPresent(search::setPostFilter);
        body.read("min_score", JsonValue::asFloat, search::setMinScore);
        body.read("from", JsonValue::asInt, search::setFrom);
        body.read("size", JsonValue::asInt, search::setSize);
        body.read("sort", SortJson::read, search::addAllSort);
        body.read("search_after", SearchBody::searchAfter, search::addAllSearchAfter);
        body.read("track_scores", JsonValue::asBoolean, search::setTrackScores);
        body.read("track_total_hits", SearchBody::trackTotalHits, search::setTrackTotalHits);
        body.read("collapse", SearchBody::collapse, search::setCollapse);
        body.read("indices_boost", SearchBody::indexBoosts, search::addAllIndexBoosts);
        body.read("terminate_after", JsonValue::asInt, search::setTerminateAfter);
        body.optional("timeout").ifPresent(timeout -> setTimeout(search, timeout));
        body.read("pit", SearchBody::pointInTime, search::setPointInTime);
        body.read("slice", TargetJson::readSlice, search::setSlice);
        body.read("profile", JsonValue::asBoolean, search::setProfile);
        search.setFetch(FetchJson.read(body));
        body.read("stats", JsonValue::asStrings, search::addAllStatsGroups);
        body.acceptOnly("include_named_queries_score", false);
        body.acceptOnly("verbose_pipeline", false);
        // Clients write these empty when they have nothing to put in them.
        for (String name : List.of("ext", "runtime_mappings", "derived", "suggest", "rescore")) {
            body.acceptEmpty(name);
        }
    }

    static int trackTotalHits(JsonValue value) {
        return switch (value.asString()) {
            case "true", "" -> SearchDefaults.COUNT_ALL;
            case "false" -> SearchDefaults.COUNT_NONE;
            default -> value.asInt();
        };
    }

    /** A timeout of -1 means none. */
    static void setTimeout(SearchRequest.Builder search, JsonValue value) {
        Duration timeout = value.asDuration();
        if (timeout.isNegative()) {
            search.clearTimeoutMillis();
        } else {
            search.setTimeoutMillis(timeout.toMillis());
        }
    }

    static long millis(JsonValue duration) {
        return duration.asDuration().toMillis();
    }

    private static List<Value> searchAfter(JsonValue value) {
        List<JsonValue> values = value.asArray();
        if (values.isEmpty()) {
            throw value.invalid("must hold one value for each sort");
        }
        return values.stream().map(JsonValue::asScalar).toList();
    }

    private static Collapse collapse(JsonValue value) {
        JsonObject body = value.asObject();
        Collapse.Builder collapse =
                Collapse.newBuilder().setField(body.required("field").asString());
        for (JsonValue innerHits :
                body.optional("inner_hits").map(JsonValue::asList).orElse(List.of())) {
            innerHits.asObject().required("name");
            collapse.addInnerHits(FetchJson.readInnerHits(innerHits));
        }
        // The groups are fetched together, not by a search for each.
        body.optional("max_concurrent_group_searches").ifPresent(JsonValue::asInt);
        body.finish();
        return collapse.build();
    }

    /** A list of objects with one key each or, as older versions had it, one object. */
    private static List<IndexBoost> indexBoosts(JsonValue value) {
        return value.asList().stream()
                .flatMap(item -> item.asObject().rest().stream())
                .map(entry -> IndexBoost.newBuilder()
                        .setIndex(entry.name())
                        .setBoost(entry.value().asFloat())
                        .build())
                .toList();
    }

    private static PointInTime pointInTime(JsonValue value) {
        JsonObject body = value.asObject();
        PointInTime.Builder point =
                PointInTime.newBuilder().setId(body.required("id").asString());
        body.read("keep_alive", SearchBody::millis, point::setKeepAliveMillis);
        body.finish();
        return point.build();
    }
}
