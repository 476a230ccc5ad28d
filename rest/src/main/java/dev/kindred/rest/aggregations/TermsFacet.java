package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.TermsAggregation;
import dev.kindred.proto.v1.TermsCut;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The {@code terms} facet: the leading terms, and the number of documents that have none. */
record TermsFacet(List<Aggregation> aggregations) implements FacetKind {
    private static final Map<String, BucketOrder> ORDERS = Map.of(
            "count", OrderJson.of("_count", true),
            "reverse_count", OrderJson.of("_count", false),
            "term", OrderJson.of("_key", false),
            "reverse_term", OrderJson.of("_key", true));

    static TermsFacet read(String name, JsonObject body) {
        AggregatedField field = FacetKind.field(body.required("field"));
        TermsAggregation.Builder terms = TermsAggregation.newBuilder().setValues(field);
        TermsCut.Builder cut = terms.getCutBuilder();
        body.read("size", JsonValue::asInt, cut::setSize);
        body.read("shard_size", JsonValue::asInt, cut::setShardSize);
        body.read("order", order -> order.asChoice(ORDERS), cut::addOrder);
        body.read("all_terms", JsonValue::asBoolean, all -> cut.setMinDocCount(all ? 0 : 1));
        body.read("regex", TermsJson::readPattern, terms::setInclude);
        body.read("exclude", TermsJson::readPattern, terms::setExclude);
        return new TermsFacet(List.of(
                Aggregation.newBuilder().setName(name).setTerms(terms).build(),
                Aggregation.newBuilder()
                        .setName(name + ".missing")
                        .setMissing(field)
                        .build(),
                Aggregation.newBuilder()
                        .setName(name + ".total")
                        .setValueCount(field)
                        .build()));
    }

    @Override
    public void write(JsonGenerator json, List<AggregationResult> results) throws IOException {
        List<Bucket> terms = results.getFirst().getBuckets().getBucketsList();
        long total = (long) results.get(2).getMetric().getValue().getValue();
        json.writeStringField("_type", "terms");
        json.writeNumberField("missing", results.get(1).getBucket().getDocCount());
        json.writeNumberField("total", total);
        json.writeNumberField(
                "other", total - terms.stream().mapToLong(Bucket::getDocCount).sum());
        json.writeArrayFieldStart("terms");
        for (Bucket term : terms) {
            json.writeStartObject();
            json.writeFieldName("term");
            JsonOutput.writeScalar(json, term.getKey().getValue());
            json.writeNumberField("count", term.getDocCount());
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
