package dev.kindred.rest.search;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.rest.aggregations.AggregationsJson;
import dev.kindred.rest.hits.HitsJson;
import dev.kindred.rest.http.RestRequest;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import java.io.IOException;
import java.util.function.Consumer;

/** One search: the typed request, and what decides the shape of its answer. */
record SearchJson(SearchRequest request, AggregationsJson aggregations, Style style) {
    /** The parameters that concern only the JSON of an answer. */
    record Style(boolean typedKeys, boolean totalAsInt) {
        static Style of(RestRequest request) {
            return new Style(request.flag("typed_keys"), request.flag("rest_total_hits_as_int"));
        }
    }

    /** @param overrides applies what the URL or the header of a multi-search says, after the body is read */
    static SearchJson read(JsonObject body, Style style, Consumer<SearchRequest.Builder> overrides) {
        SearchRequest.Builder search = SearchRequest.newBuilder();
        SearchBody.read(body, search);
        AggregationsJson aggregations = AggregationsJson.read(body);
        body.finish();
        search.addAllAggregations(aggregations.aggregations());
        overrides.accept(search);
        ElasticsearchPit.addTiebreaker(search);
        if (style.totalAsInt() || search.getTarget().getTypesCount() > 0) {
            countExactly(search);
        }
        return new SearchJson(search.build(), aggregations, style);
    }

    /** Writes the fields of the answer into an open object. */
    void write(JsonGenerator json, SearchResponse response) throws IOException {
        writeHits(json, response, style);
        aggregations.write(json, response.getAggregationsList(), style.typedKeys(), totalAsInt(response, style));
        if (request.getProfile()) {
            ProfileJson.write(json, response.getProfilesList());
        }
    }

    /** Writes the fields that every page of a scroll has too. */
    static void writeHits(JsonGenerator json, SearchResponse response, Style style) throws IOException {
        JsonOutput.writeUnlessEmpty(json, "_scroll_id", response.getScrollId());
        JsonOutput.writeUnlessEmpty(json, "pit_id", response.getPointInTimeId());
        json.writeNumberField("took", response.getTookMillis());
        json.writeBooleanField("timed_out", response.getTimedOut());
        if (response.hasTerminatedEarly()) {
            json.writeBooleanField("terminated_early", response.getTerminatedEarly());
        }
        JsonOutput.writeShards(json, response.getShards(), true);
        if (response.getTopChildrenRounds() > 0) {
            json.writeObjectFieldStart("top_children");
            json.writeNumberField("rounds", response.getTopChildrenRounds());
            json.writeEndObject();
        }
        json.writeFieldName("hits");
        HitsJson.write(json, response.getHits(), totalAsInt(response, style));
    }

    private static boolean totalAsInt(SearchResponse response, Style style) {
        return style.totalAsInt() || response.getNamedTypes();
    }

    /** A total written as a plain number cannot be marked as a lower bound. */
    private static void countExactly(SearchRequest.Builder search) {
        if (!search.hasTrackTotalHits()) {
            search.setTrackTotalHits(SearchDefaults.COUNT_ALL);
        }
        int limit = search.getTrackTotalHits();
        if (limit != SearchDefaults.COUNT_ALL && limit != SearchDefaults.COUNT_NONE) {
            throw KindredException.illegalArgument("[track_total_hits] must be true or false with "
                    + "[rest_total_hits_as_int] or on a typed path, where the total is a plain number");
        }
    }
}
