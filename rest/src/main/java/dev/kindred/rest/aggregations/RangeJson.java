package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.BucketRange;
import dev.kindred.proto.v1.RangeAggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;

/** {@code range} and {@code date_range}. */
final class RangeJson {
    static final List<KindJson> KINDS = List.of(
            KindJson.keyed(
                    "range", RangeJson::read, Aggregation.Builder::setRange, KindJson.keyedOr(false), RangeJson::write),
            KindJson.keyed(
                    "date_range",
                    RangeJson::read,
                    Aggregation.Builder::setDateRange,
                    KindJson.keyedOr(false),
                    RangeJson::write));

    private RangeJson() {}

    private static RangeAggregation.Builder read(JsonObject body) {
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

    static void write(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.writeBuckets(request, result.getBuckets(), bucket -> {
            if (!request.keyed()) {
                out.writeKey(bucket);
            }
            if (bucket.hasFrom()) {
                out.metrics().writeNumber("from", bucket.getFrom());
            }
            if (bucket.hasTo()) {
                out.metrics().writeNumber("to", bucket.getTo());
            }
        });
    }
}
