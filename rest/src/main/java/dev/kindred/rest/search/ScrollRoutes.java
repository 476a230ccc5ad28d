package dev.kindred.rest.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ClearScrollRequest;
import dev.kindred.proto.v1.ClearScrollResponse;
import dev.kindred.proto.v1.ClosePointInTimeRequest;
import dev.kindred.proto.v1.ClosePointInTimeResponse;
import dev.kindred.proto.v1.ClosedPointInTime;
import dev.kindred.proto.v1.OpenPointInTimeRequest;
import dev.kindred.proto.v1.OpenPointInTimeResponse;
import dev.kindred.proto.v1.ScrollRequest;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.http.RestResponse;
import dev.kindred.rest.http.Route;
import dev.kindred.rest.http.Router;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.TargetJson;
import java.util.List;
import java.util.Optional;

/** Scrolls and points in time. */
final class ScrollRoutes {
    private static final List<String> ALL = List.of("_all");
    private static final List<String> REPEATED_PARAMETERS = List.of(
            "keep_alive",
            "allow_partial_pit_creation",
            "expand_wildcards",
            "ignore_unavailable",
            "allow_no_indices",
            "ignore_throttled");

    private ScrollRoutes() {}

    static void addTo(Router router) {
        router.add("GET POST", ScrollRoutes::scroll, "/_search/scroll", "/_search/scroll/{scroll_id}");
        router.add("DELETE", ScrollRoutes::clear, "/_search/scroll", "/_search/scroll/{scroll_id}");
        router.add("POST", ScrollRoutes::open, "/{index}/_search/point_in_time");
        router.add("DELETE", ScrollRoutes::close, "/_search/point_in_time");
        router.add(
                "DELETE",
                request -> close(ClosePointInTimeRequest.newBuilder().setAll(true)),
                "/_search/point_in_time/_all");
    }

    private static Route.Call scroll(RestRequest request) {
        ScrollRequest.Builder scroll = ScrollRequest.newBuilder();
        request.read("scroll", SearchBody::millis, scroll::setKeepAliveMillis);
        JsonObject body = bodyOf(request);
        body.read("scroll", SearchBody::millis, scroll::setKeepAliveMillis);
        List<String> ids = scrollIds(request, body);
        if (ids.size() != 1) {
            throw KindredException.illegalArgument("a scroll requires one [scroll_id]");
        }
        scroll.setScrollId(ids.getFirst());
        SearchJson.Style style = SearchJson.Style.of(request);
        return api -> {
            SearchResponse response = SearchGrpc.newBlockingStub(api).scroll(scroll.build());
            return RestResponse.ok(json -> SearchJson.writeHits(json, response, style));
        };
    }

    private static Route.Call clear(RestRequest request) {
        List<String> ids = scrollIds(request, bodyOf(request));
        ClearScrollRequest clear = ids.equals(ALL)
                ? ClearScrollRequest.newBuilder().setAll(true).build()
                : ClearScrollRequest.newBuilder().addAllScrollIds(ids).build();
        return api -> {
            ClearScrollResponse response = SearchGrpc.newBlockingStub(api).clearScroll(clear);
            return RestResponse.object(response.getFreed() > 0 || clear.getAll() ? 200 : 404, json -> {
                json.writeBooleanField("succeeded", response.getSucceeded());
                json.writeNumberField("num_freed", response.getFreed());
            });
        };
    }

    /** Clients before Elasticsearch 5 send the bare id as the body. */
    private static JsonObject bodyOf(RestRequest request) {
        String text = new String(request.body(), UTF_8).strip();
        if (text.isEmpty() || !Character.isLetterOrDigit(text.charAt(0))) {
            return request.json();
        }
        return new JsonValue(Json.MAPPER.createObjectNode().put("scroll_id", text), "").asObject();
    }

    private static List<String> scrollIds(RestRequest request, JsonObject body) {
        Optional<JsonValue> fromUrl = request.parameter("scroll_id");
        List<String> ids = body.optional("scroll_id")
                .or(() -> fromUrl)
                .map(JsonValue::asCommaSeparated)
                .orElse(request.pathList("scroll_id"));
        body.finish();
        return ids;
    }

    private static Route.Call open(RestRequest request) {
        OpenPointInTimeRequest.Builder open = OpenPointInTimeRequest.newBuilder()
                .setTarget(TargetJson.fromUrl(request))
                .setAllowPartialResults(request.flag("allow_partial_pit_creation"));
        request.read("keep_alive", SearchBody::millis, open::setKeepAliveMillis);
        acceptRepeatedUrl(request);
        return api -> {
            OpenPointInTimeResponse response = SearchGrpc.newBlockingStub(api).openPointInTime(open.build());
            return RestResponse.ok(json -> {
                json.writeStringField("pit_id", response.getId());
                JsonOutput.writeShards(json, response.getShards(), true);
                json.writeNumberField("creation_time", response.getCreatedEpochMillis());
            });
        };
    }

    /** RestHighLevelClient repeats the path and the parameters in a body. As in OpenSearch, the URL decides. */
    private static void acceptRepeatedUrl(RestRequest request) {
        JsonObject body = request.json();
        body.read("indices", JsonValue::asStrings, indices -> {
            if (!indices.equals(request.pathList("index"))) {
                throw KindredException.illegalArgument("[indices] must be those of the path");
            }
        });
        for (String name : REPEATED_PARAMETERS) {
            if (body.optional(name).isPresent() && request.parameter(name).isEmpty()) {
                throw KindredException.illegalArgument("[" + name + "] of a point in time must be in the URL");
            }
        }
        body.finish();
    }

    private static Route.Call close(RestRequest request) {
        JsonObject body = request.json();
        List<String> ids = body.required("pit_id").asStrings();
        body.finish();
        return close(ClosePointInTimeRequest.newBuilder().addAllIds(ids));
    }

    private static Route.Call close(ClosePointInTimeRequest.Builder close) {
        return api -> {
            ClosePointInTimeResponse response = SearchGrpc.newBlockingStub(api).closePointInTime(close.build());
            return RestResponse.ok(json -> {
                json.writeArrayFieldStart("pits");
                for (ClosedPointInTime point : response.getPointsInTimeList()) {
                    json.writeStartObject();
                    json.writeBooleanField("successful", point.getSucceeded());
                    json.writeStringField("pit_id", close.getAll() ? ALL.getFirst() : point.getId());
                    json.writeEndObject();
                }
                json.writeEndArray();
            });
        };
    }
}
