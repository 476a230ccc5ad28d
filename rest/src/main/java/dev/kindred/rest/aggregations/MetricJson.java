package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.CardinalityAggregation;
import dev.kindred.proto.v1.ExtendedStatsAggregation;
import dev.kindred.proto.v1.PercentilesAggregation;
import dev.kindred.proto.v1.TopHitsAggregation;
import dev.kindred.proto.v1.WeightedAvgAggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import dev.kindred.rest.query.SortJson;
import java.util.Map;

/** Reads the metrics that have options of their own. */
final class MetricJson {
    private static final Map<String, Boolean> EXECUTION_HINTS = Map.of("direct", true, "ordinals", true);

    private MetricJson() {}

    static ExtendedStatsAggregation.Builder readExtendedStats(JsonObject body) {
        ExtendedStatsAggregation.Builder stats =
                ExtendedStatsAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.read("sigma", JsonValue::asDouble, stats::setSigma);
        return stats;
    }

    static WeightedAvgAggregation.Builder readWeightedAvg(JsonObject body) {
        AggregatedField.Builder values = AggregatedFieldJson.readWhole(body.required("value"));
        body.read("format", JsonValue::asString, values::setFormat);
        return WeightedAvgAggregation.newBuilder()
                .setValues(values)
                .setWeight(AggregatedFieldJson.readWhole(body.required("weight")));
    }

    static CardinalityAggregation.Builder readCardinality(JsonObject body) {
        CardinalityAggregation.Builder cardinality =
                CardinalityAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.read("precision_threshold", JsonValue::asLong, cardinality::setPrecisionThreshold);
        // It picks among OpenSearch's ways to the same answer, and Kindred has one way.
        body.optional("execution_hint").ifPresent(hint -> hint.asChoice(EXECUTION_HINTS));
        return cardinality;
    }

    static PercentilesAggregation.Builder readPercentiles(JsonObject body, String pointsKey) {
        PercentilesAggregation.Builder percentiles =
                PercentilesAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.optional(pointsKey).ifPresent(points -> {
            points.asList().forEach(point -> percentiles.addPoints(point.asDouble()));
            if (percentiles.getPointsCount() == 0) {
                throw points.invalid("must not be empty");
            }
        });
        body.optional("tdigest").map(JsonValue::asObject).ifPresent(digest -> {
            digest.read("compression", JsonValue::asDouble, percentiles::setCompression);
            digest.finish();
        });
        return percentiles;
    }

    static TopHitsAggregation.Builder readTopHits(JsonObject body) {
        TopHitsAggregation.Builder hits = TopHitsAggregation.newBuilder().setFetch(FetchJson.read(body));
        body.read("from", JsonValue::asInt, hits::setFrom);
        body.read("size", JsonValue::asInt, hits::setSize);
        body.read("sort", SortJson::read, hits::addAllSort);
        body.read("track_scores", JsonValue::asBoolean, hits::setTrackScores);
        return hits;
    }
}
