package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.FiltersAggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import java.util.Comparator;
import java.util.Optional;

/** Reads {@code filters}. */
final class FiltersJson {
    private FiltersJson() {}

    static FiltersAggregation.Builder read(JsonObject body) {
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
}
