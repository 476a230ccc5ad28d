package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.CardinalityAggregation;
import dev.kindred.proto.v1.ExtendedStatsAggregation;
import dev.kindred.proto.v1.PercentilesAggregation;
import dev.kindred.proto.v1.TopHitsAggregation;
import dev.kindred.proto.v1.WeightedAvgAggregation;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.FetchJson;
import dev.kindred.rest.query.SortJson;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The metric aggregations. */
final class MetricJson {
    private static final int DEFAULT_HDR_DIGITS = 3;
    private static final Map<String, Boolean> EXECUTION_HINTS = Map.of("direct", true, "ordinals", true);

    static final List<KindJson> KINDS = List.of(
            KindJson.of("min", AggregatedFieldJson::read, Aggregation.Builder::setMin, MetricJson::writeValue),
            KindJson.of("max", AggregatedFieldJson::read, Aggregation.Builder::setMax, MetricJson::writeValue),
            KindJson.of("sum", AggregatedFieldJson::read, Aggregation.Builder::setSum, MetricJson::writeValue),
            KindJson.of("avg", AggregatedFieldJson::read, Aggregation.Builder::setAvg, MetricJson::writeValue),
            KindJson.of(
                    "value_count",
                    AggregatedFieldJson::read,
                    Aggregation.Builder::setValueCount,
                    MetricJson::writeCount),
            KindJson.of("stats", AggregatedFieldJson::read, Aggregation.Builder::setStats, MetricJson::writeStats),
            KindJson.of(
                    "extended_stats",
                    MetricJson::readExtendedStats,
                    Aggregation.Builder::setExtendedStats,
                    MetricJson::writeStats),
            KindJson.of(
                    "weighted_avg",
                    MetricJson::readWeightedAvg,
                    Aggregation.Builder::setWeightedAvg,
                    MetricJson::writeValue),
            KindJson.of(
                    "cardinality",
                    MetricJson::readCardinality,
                    Aggregation.Builder::setCardinality,
                    MetricJson::writeCount),
            KindJson.keyed(
                            "percentiles",
                            body -> readPercentiles(body, "percents"),
                            Aggregation.Builder::setPercentiles,
                            KindJson.keyedOr(true),
                            MetricJson::writePercentiles)
                    .typedAs(result -> methodOf(result) + "_percentiles"),
            KindJson.keyed(
                            "percentile_ranks",
                            body -> readPercentiles(body, "values"),
                            Aggregation.Builder::setPercentileRanks,
                            KindJson.keyedOr(true),
                            MetricJson::writePercentiles)
                    .typedAs(result -> methodOf(result) + "_percentile_ranks"),
            KindJson.of(
                    "top_hits",
                    MetricJson::readTopHits,
                    Aggregation.Builder::setTopHits,
                    (out, request, result) -> out.writeHits(result.getHits())));

    private MetricJson() {}

    private static ExtendedStatsAggregation.Builder readExtendedStats(JsonObject body) {
        ExtendedStatsAggregation.Builder stats =
                ExtendedStatsAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.read("sigma", JsonValue::asDouble, stats::setSigma);
        return stats;
    }

    private static WeightedAvgAggregation.Builder readWeightedAvg(JsonObject body) {
        AggregatedField.Builder values = AggregatedFieldJson.readWhole(body.required("value"));
        body.read("format", JsonValue::asString, values::setFormat);
        return WeightedAvgAggregation.newBuilder()
                .setValues(values)
                .setWeight(AggregatedFieldJson.readWhole(body.required("weight")));
    }

    private static CardinalityAggregation.Builder readCardinality(JsonObject body) {
        CardinalityAggregation.Builder cardinality =
                CardinalityAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.read("precision_threshold", JsonValue::asLong, cardinality::setPrecisionThreshold);
        // It picks among OpenSearch's ways to the same answer, and Kindred has one way.
        body.optional("execution_hint").ifPresent(hint -> hint.asChoice(EXECUTION_HINTS));
        return cardinality;
    }

    private static PercentilesAggregation.Builder readPercentiles(JsonObject body, String pointsKey) {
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
        body.optional("hdr").map(JsonValue::asObject).ifPresent(hdr -> {
            if (body.has("tdigest")) {
                throw body.value().invalid("may have only one of [hdr] and [tdigest]");
            }
            percentiles.setHdrDigits(hdr.optional("number_of_significant_value_digits")
                    .map(JsonValue::asInt)
                    .orElse(DEFAULT_HDR_DIGITS));
            hdr.finish();
        });
        return percentiles;
    }

    private static String methodOf(AggregationResult result) {
        return result.getPercentiles().getHdr() ? "hdr" : "tdigest";
    }

    private static TopHitsAggregation.Builder readTopHits(JsonObject body) {
        TopHitsAggregation.Builder hits = TopHitsAggregation.newBuilder().setFetch(FetchJson.read(body));
        body.read("from", JsonValue::asInt, hits::setFrom);
        body.read("size", JsonValue::asInt, hits::setSize);
        body.read("sort", SortJson::read, hits::addAllSort);
        body.read("track_scores", JsonValue::asBoolean, hits::setTrackScores);
        return hits;
    }

    static void writeValue(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.metrics().writeNumber("value", result.getMetric().getValue());
    }

    static void writeStats(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.metrics().writeStats(result.getStats());
    }

    private static void writeCount(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.json()
                .writeNumberField("value", (long) result.getMetric().getValue().getValue());
    }

    private static void writePercentiles(ResultWriter out, Requested request, AggregationResult result)
            throws IOException {
        out.metrics().writePercentiles(result.getPercentiles(), request.keyed());
    }
}
