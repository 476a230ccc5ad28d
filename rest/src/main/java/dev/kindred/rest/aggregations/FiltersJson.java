package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.FiltersAggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The {@code filters} aggregation. */
final class FiltersJson {
    static final List<KindJson> KINDS = List.of(KindJson.keyed(
            "filters",
            FiltersJson::read,
            Aggregation.Builder::setFilters,
            body -> body.required("filters").isObject(),
            FiltersJson::write));

    private FiltersJson() {}

    private static FiltersAggregation.Builder read(JsonObject body) {
        FiltersAggregation.Builder filters = FiltersAggregation.newBuilder();
        JsonValue all = body.required("filters");
        if (all.isArray()) {
            all.asArray().forEach(query -> filters.addFiltersBuilder().setQuery(QueryJson.read(query)));
        } else {
            all.asObject().rest().stream()
                    .sorted(Comparator.comparing(Member::name))
                    .forEach(named ->
                            filters.addFiltersBuilder().setKey(named.name()).setQuery(QueryJson.read(named.value())));
        }
        Optional<String> otherKey = body.optional("other_bucket_key").map(JsonValue::asString);
        if (body.optional("other_bucket").map(JsonValue::asBoolean).orElse(otherKey.isPresent())) {
            filters.setOtherBucketKey(otherKey.orElse("_other_"));
        }
        return filters;
    }

    private static void write(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.writeBuckets(request, result.getBuckets(), bucket -> {});
    }
}
