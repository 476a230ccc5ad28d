package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.HistogramAggregation;
import dev.kindred.proto.v1.HistogramOptions;
import dev.kindred.rest.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The {@code histogram} facet: the buckets that are not empty, with statistics if a value field is named. */
record HistogramFacet(Aggregation aggregation) implements FacetKind {
    private static final Map<String, BucketOrder> ORDERS =
            Map.of("key", OrderJson.of("_key", false), "count", OrderJson.of("_count", false));

    static HistogramFacet read(String name, JsonObject body) {
        HistogramAggregation.Builder histogram = HistogramAggregation.newBuilder()
                .setValues(FacetKind.field(body.required("field", "key_field")))
                .setInterval(body.optional("time_interval")
                        .map(HistogramJson::readMillis)
                        .orElseGet(() -> body.required("interval").asLong()));
        HistogramOptions.Builder options = histogram.getOptionsBuilder().setMinDocCount(1);
        body.read("order", order -> order.asChoice(ORDERS), options::addOrder);
        Aggregation.Builder aggregation = Aggregation.newBuilder().setName(name).setHistogram(histogram);
        body.read(
                "value_field",
                FacetKind::field,
                values -> aggregation.addAggregationsBuilder().setName(name).setStats(values));
        return new HistogramFacet(aggregation.build());
    }

    @Override
    public List<Aggregation> aggregations() {
        return List.of(aggregation);
    }

    @Override
    public void write(JsonGenerator json, List<AggregationResult> results) throws IOException {
        json.writeStringField("_type", "histogram");
        json.writeArrayFieldStart("entries");
        for (Bucket entry : results.getFirst().getBuckets().getBucketsList()) {
            json.writeStartObject();
            json.writeNumberField("key", (long) entry.getKey().getValue().getDoubleValue());
            json.writeNumberField("count", entry.getDocCount());
            if (entry.getAggregationsCount() > 0) {
                FacetKind.writeTotals(json, entry.getAggregations(0).getStats());
            }
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
