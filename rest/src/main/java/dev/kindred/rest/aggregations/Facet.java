package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.GlobalAggregation;
import dev.kindred.proto.v1.MatchAllQuery;
import dev.kindred.proto.v1.NestedAggregation;
import dev.kindred.proto.v1.Query;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.QueryJson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A facet of Elasticsearch 1.x, asked for as aggregations inside a chain of lone buckets that choose its documents.
 *
 * @param depth how many lone buckets enclose the aggregations of the kind
 */
record Facet(String name, FacetKind kind, Aggregation aggregation, int depth) {
    private static final Query EVERYTHING =
            Query.newBuilder().setMatchAll(MatchAllQuery.getDefaultInstance()).build();

    static Facet read(Member named) {
        JsonObject definition = named.value().asObject();
        List<Aggregation.Builder> chain = new ArrayList<>();
        if (definition.optional("global").map(JsonValue::asBoolean).orElse(false)) {
            chain.add(Aggregation.newBuilder().setGlobal(GlobalAggregation.getDefaultInstance()));
        }
        chain.add(Aggregation.newBuilder()
                .setFilter(
                        definition.optional("facet_filter").map(QueryJson::read).orElse(EVERYTHING)));
        definition.read(
                "nested",
                JsonValue::asString,
                path -> chain.add(Aggregation.newBuilder()
                        .setNested(NestedAggregation.newBuilder().setPath(path))));
        definition
                .optional("scope", "_scope")
                .ifPresent(scope -> chain.getFirst().setScope(scope.asString()));

        FacetKind kind = FacetKind.read(named.name(), definition.single("kind of facet"));
        List<Aggregation> inner = kind.aggregations();
        for (Aggregation.Builder link : chain.reversed()) {
            inner = List.of(link.setName("facets." + named.name())
                    .addAllAggregations(inner)
                    .build());
        }
        return new Facet(named.name(), kind, inner.getFirst(), chain.size());
    }

    void write(JsonGenerator json, AggregationResult result) throws IOException {
        List<AggregationResult> inner = List.of(result);
        for (int level = 0; level < depth; level++) {
            inner = inner.getFirst().getBucket().getAggregationsList();
        }
        json.writeObjectFieldStart(name);
        kind.write(json, inner);
        json.writeEndObject();
    }
}
