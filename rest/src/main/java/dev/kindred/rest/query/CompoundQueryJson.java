package dev.kindred.rest.query;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.BoostingQuery;
import dev.kindred.proto.v1.ConstantScoreQuery;
import dev.kindred.proto.v1.DisMaxQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.rest.json.Json;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.Base64;

/** Reads the queries that combine others. */
final class CompoundQueryJson {
    private static final String WRAPPED = "(decoded)";

    private CompoundQueryJson() {}

    static void bool(JsonObject body, Query.Builder query) {
        BoolQuery.Builder bool = BoolQuery.newBuilder();
        body.read("must", QueryJson::readAll, bool::addAllMust);
        body.read("filter", QueryJson::readAll, bool::addAllFilter);
        body.read("should", QueryJson::readAll, bool::addAllShould);
        body.optional("must_not", "mustNot").map(QueryJson::readAll).ifPresent(bool::addAllMustNot);
        body.optional("minimum_should_match", "minimum_number_should_match")
                .map(JsonValue::asString)
                .ifPresent(bool::setMinimumShouldMatch);
        // Clients write both of these whether or not they were asked to, with the values that Kindred always uses.
        body.optional("disable_coord").ifPresent(JsonValue::asBoolean);
        body.acceptOnly("adjust_pure_negative", true);
        query.setBool(bool);
    }

    static void constantScore(JsonObject body, Query.Builder query) {
        query.setConstantScore(
                ConstantScoreQuery.newBuilder().setFilter(QueryJson.read(body.required("filter", "query"))));
    }

    static void disMax(JsonObject body, Query.Builder query) {
        DisMaxQuery.Builder disMax =
                DisMaxQuery.newBuilder().addAllQueries(QueryJson.readAll(body.required("queries")));
        body.read("tie_breaker", JsonValue::asFloat, disMax::setTieBreaker);
        query.setDisMax(disMax);
    }

    static void boosting(JsonObject body, Query.Builder query) {
        query.setBoosting(BoostingQuery.newBuilder()
                .setPositive(QueryJson.read(body.required("positive")))
                .setNegative(QueryJson.read(body.required("negative")))
                .setNegativeBoost(body.required("negative_boost").asFloat()));
    }

    static void wrapper(JsonObject body, Query.Builder query) {
        JsonValue encoded = body.required("query");
        // Each wrapper starts the count of JSON depth afresh, so a chain of them would have no bound.
        if (encoded.path().contains(WRAPPED)) {
            throw KindredException.unsupported("a [wrapper] query inside another");
        }
        byte[] decoded;
        try {
            decoded = Base64.getMimeDecoder().decode(encoded.asString());
        } catch (IllegalArgumentException e) {
            throw encoded.expected("a query in Base64");
        }
        query.mergeFrom(QueryJson.read(new JsonValue(Json.parse(decoded).node(), encoded.path() + WRAPPED)));
    }
}
