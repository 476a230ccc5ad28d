package dev.kindred.rest.query;

import dev.kindred.proto.v1.BoolQuery;
import dev.kindred.proto.v1.MatchAllQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.proto.v1.TermQuery;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.List;
import java.util.Optional;

/** Reads the queries and filters that Elasticsearch had before 5.0, as today's equivalents. */
final class ClassicQueryJson {
    private ClassicQueryJson() {}

    static void filtered(JsonObject body, Query.Builder query) {
        Optional<Query> scoring = body.optional("query").map(ClassicQueryJson::readOrAll);
        BoolQuery.Builder bool = BoolQuery.newBuilder();
        body.read("filter", ClassicQueryJson::readFilters, bool::addAllFilter);
        // With only a filter, the query is an explicit match_all. With neither, it has no kind, which a delete may
        // refuse.
        Query all = bool.getFilterCount() == 0
                ? Query.getDefaultInstance()
                : Query.newBuilder()
                        .setMatchAll(MatchAllQuery.getDefaultInstance())
                        .build();
        query.setBool(bool.addMust(scoring.orElse(all)));
    }

    static void and(JsonValue value, Query.Builder query) {
        query.setBool(BoolQuery.newBuilder().addAllMust(operands(value, query)));
    }

    static void or(JsonValue value, Query.Builder query) {
        query.setBool(BoolQuery.newBuilder().addAllShould(operands(value, query)));
    }

    static void not(JsonValue value, Query.Builder query) {
        JsonObject body = value.asObject();
        Optional<JsonValue> operand = body.optional("filter", "query");
        if (operand.isPresent()) {
            QueryJson.finish(body, query);
        }
        query.setBool(BoolQuery.newBuilder().addMustNot(QueryJson.read(operand.orElse(value))));
    }

    static void missing(JsonObject body, Query.Builder query) {
        Query.Builder exists = Query.newBuilder();
        TermQueryJson.exists(body, exists);
        query.setBool(BoolQuery.newBuilder().addMustNot(exists));
    }

    static void type(JsonObject body, Query.Builder query) {
        query.setTerm(TermQuery.newBuilder()
                .setField("_type")
                .setValue(body.required("value").asScalar()));
    }

    static void namedQuery(JsonObject body, Query.Builder query) {
        query.setBool(BoolQuery.newBuilder().addMust(QueryJson.read(body.required("query"))));
    }

    private static List<Query> operands(JsonValue value, Query.Builder query) {
        if (value.isArray()) {
            return readFilters(value);
        }
        JsonObject body = value.asObject();
        List<Query> filters = readFilters(body.required("filters"));
        QueryJson.finish(body, query);
        return filters;
    }

    private static List<Query> readFilters(JsonValue oneOrMany) {
        return oneOrMany.asList().stream().map(ClassicQueryJson::readOrAll).toList();
    }

    /** Those versions took an empty object to mean "no condition". */
    private static Query readOrAll(JsonValue value) {
        return value.isObject() && value.node().isEmpty() ? Query.getDefaultInstance() : QueryJson.read(value);
    }
}
