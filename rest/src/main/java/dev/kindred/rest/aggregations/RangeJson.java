package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.BucketRange;
import dev.kindred.proto.v1.RangeAggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;

/** Reads {@code range} and {@code date_range}. */
final class RangeJson {
    private RangeJson() {}

    static RangeAggregation.Builder read(JsonObject body) {
        RangeAggregation.Builder ranges = RangeAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.required("ranges").asArray().forEach(range -> ranges.addRanges(readRange(range)));
        return ranges;
    }

    static BucketRange.Builder readRange(JsonValue value) {
        JsonObject body = value.asObject();
        BucketRange.Builder range = BucketRange.newBuilder();
        body.read("key", JsonValue::asString, range::setKey);
        body.read("from", JsonValue::asScalar, range::setFrom);
        body.read("to", JsonValue::asScalar, range::setTo);
        body.finish();
        return range;
    }
}
