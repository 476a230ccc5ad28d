package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketRange;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.RangeAggregation;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The {@code range} facet: statistics of a field for each range, in the order given. */
record RangeFacet(Aggregation aggregation) implements FacetKind {
    static RangeFacet read(String name, JsonObject body) {
        RangeAggregation.Builder ranges = RangeAggregation.newBuilder();
        JsonValue listed;
        if (body.has("ranges")) {
            ranges.setValues(FacetKind.field(body.required("field", "key_field")));
            listed = body.required("ranges");
        } else {
            Member shorthand = body.single("field");
            ranges.getValuesBuilder().setField(shorthand.name());
            listed = shorthand.value();
        }
        // The aggregation sorts its ranges, so each carries its place in its key.
        listed.asArray()
                .forEach(range ->
                        ranges.addRanges(RangeJson.readRange(range).setKey(Integer.toString(ranges.getRangesCount()))));
        AggregatedField values =
                body.optional("value_field").map(FacetKind::field).orElse(ranges.getValues());
        return new RangeFacet(Aggregation.newBuilder()
                .setName(name)
                .setRange(ranges)
                .addAggregations(Aggregation.newBuilder().setName(name).setStats(values))
                .build());
    }

    @Override
    public List<Aggregation> aggregations() {
        return List.of(aggregation);
    }

    @Override
    public void write(JsonGenerator json, List<AggregationResult> results) throws IOException {
        List<Bucket> ranges = new ArrayList<>(results.getFirst().getBuckets().getBucketsList());
        ranges.sort(Comparator.comparingInt(
                range -> Integer.parseInt(range.getKey().getValue().getStringValue())));
        json.writeStringField("_type", "range");
        json.writeArrayFieldStart("ranges");
        for (int i = 0; i < ranges.size(); i++) {
            Bucket range = ranges.get(i);
            BucketRange asked = aggregation.getRange().getRanges(i);
            json.writeStartObject();
            writeBound(json, "from", range.getFrom(), asked.getFrom());
            writeBound(json, "to", range.getTo(), asked.getTo());
            json.writeNumberField("count", range.getDocCount());
            FacetKind.writeTotals(json, range.getAggregations(0).getStats());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeBound(JsonGenerator json, String name, FormattedNumber bound, Value asked)
            throws IOException {
        if (bound.hasValue()) {
            json.writeNumberField(name, bound.getValue());
        }
        if (asked.hasStringValue()) {
            json.writeStringField(name + "_str", asked.getStringValue());
        }
    }
}
