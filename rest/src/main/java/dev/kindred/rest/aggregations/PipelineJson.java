package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.BucketOrder;
import dev.kindred.proto.v1.BucketSortAggregation;
import dev.kindred.proto.v1.CalendarInterval;
import dev.kindred.proto.v1.DerivativeAggregation;
import dev.kindred.proto.v1.GapPolicy;
import dev.kindred.proto.v1.PipelineInput;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonObject.Member;
import dev.kindred.rest.json.JsonOutput;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

/** The pipeline aggregations. */
final class PipelineJson {
    private static final Map<String, GapPolicy> GAP_POLICIES =
            Map.of("skip", GapPolicy.GAP_POLICY_SKIP, "insert_zeros", GapPolicy.GAP_POLICY_INSERT_ZEROS);

    static final List<KindJson> KINDS = List.of(
            KindJson.of(
                            "min_bucket",
                            PipelineJson::readInput,
                            Aggregation.Builder::setMinBucket,
                            PipelineJson::writeWithKeys)
                    .typedAs(result -> "bucket_metric_value"),
            KindJson.of(
                            "max_bucket",
                            PipelineJson::readInput,
                            Aggregation.Builder::setMaxBucket,
                            PipelineJson::writeWithKeys)
                    .typedAs(result -> "bucket_metric_value"),
            KindJson.of(
                            "sum_bucket",
                            PipelineJson::readInput,
                            Aggregation.Builder::setSumBucket,
                            MetricJson::writeValue)
                    .typedAs(result -> "simple_value"),
            KindJson.of(
                            "avg_bucket",
                            PipelineJson::readInput,
                            Aggregation.Builder::setAvgBucket,
                            MetricJson::writeValue)
                    .typedAs(result -> "simple_value"),
            KindJson.of(
                            "cumulative_sum",
                            PipelineJson::readInput,
                            Aggregation.Builder::setCumulativeSum,
                            MetricJson::writeValue)
                    .typedAs(result -> "simple_value"),
            KindJson.of(
                    "stats_bucket",
                    PipelineJson::readInput,
                    Aggregation.Builder::setStatsBucket,
                    MetricJson::writeStats),
            KindJson.of(
                    "derivative",
                    PipelineJson::readDerivative,
                    Aggregation.Builder::setDerivative,
                    PipelineJson::writeDerivative),
            // It only rearranges buckets, so it never has a result to write.
            KindJson.of(
                    "bucket_sort",
                    PipelineJson::readBucketSort,
                    Aggregation.Builder::setBucketSort,
                    (out, request, result) -> {}));

    private PipelineJson() {}

    private static PipelineInput.Builder readInput(JsonObject body) {
        JsonValue path = body.required("buckets_path");
        List<String> paths = path.asStrings();
        if (paths.size() != 1) {
            throw path.expected("one path");
        }
        PipelineInput.Builder input = PipelineInput.newBuilder().setBucketsPath(paths.getFirst());
        body.read("gap_policy", policy -> policy.asChoice(GAP_POLICIES), input::setGapPolicy);
        body.read("format", JsonValue::asString, input::setFormat);
        return input;
    }

    private static DerivativeAggregation.Builder readDerivative(JsonObject body) {
        DerivativeAggregation.Builder derivative =
                DerivativeAggregation.newBuilder().setInput(readInput(body));
        body.read("unit", PipelineJson::readUnitMillis, derivative::setUnitMillis);
        return derivative;
    }

    private static BucketSortAggregation.Builder readBucketSort(JsonObject body) {
        BucketSortAggregation.Builder sort = BucketSortAggregation.newBuilder();
        body.optional("sort").ifPresent(all -> all.asList().forEach(item -> sort.addSort(readSort(item))));
        body.read("from", JsonValue::asInt, sort::setFrom);
        body.read("size", JsonValue::asInt, sort::setSize);
        body.read("gap_policy", policy -> policy.asChoice(GAP_POLICIES), sort::setGapPolicy);
        return sort;
    }

    /** Reads {@code "path"}, {@code {"path": "desc"}} or {@code {"path": {"order": "desc"}}}. */
    private static BucketOrder readSort(JsonValue item) {
        if (!item.isObject()) {
            return OrderJson.of(item.asString(), false);
        }
        Member path = item.asObject().single("path");
        if (!path.value().isObject()) {
            return OrderJson.of(path.name(), OrderJson.isDescending(path.value()));
        }
        JsonObject options = path.value().asObject();
        boolean descending =
                options.optional("order").map(OrderJson::isDescending).orElse(false);
        options.finish();
        return OrderJson.of(path.name(), descending);
    }

    /** A calendar unit counts as its average length. */
    private static long readUnitMillis(JsonValue unit) {
        Duration length = switch (HistogramJson.calendarInterval(unit.asString())
                .orElse(CalendarInterval.CALENDAR_INTERVAL_UNSPECIFIED)) {
            case CALENDAR_INTERVAL_SECOND -> Duration.ofSeconds(1);
            case CALENDAR_INTERVAL_MINUTE -> Duration.ofMinutes(1);
            case CALENDAR_INTERVAL_HOUR -> Duration.ofHours(1);
            case CALENDAR_INTERVAL_DAY -> Duration.ofDays(1);
            case CALENDAR_INTERVAL_WEEK -> Duration.ofDays(7);
            case CALENDAR_INTERVAL_MONTH -> ChronoUnit.MONTHS.getDuration();
            case CALENDAR_INTERVAL_QUARTER -> ChronoUnit.MONTHS.getDuration().multipliedBy(3);
            case CALENDAR_INTERVAL_YEAR -> ChronoUnit.YEARS.getDuration();
            case CALENDAR_INTERVAL_UNSPECIFIED, UNRECOGNIZED -> unit.asDuration();
        };
        return length.toMillis();
    }

    private static void writeWithKeys(ResultWriter out, Requested request, AggregationResult result)
            throws IOException {
        MetricJson.writeValue(out, request, result);
        JsonOutput.writeStringsField(out.json(), "keys", result.getMetric().getKeysList());
    }

    private static void writeDerivative(ResultWriter out, Requested request, AggregationResult result)
            throws IOException {
        MetricJson.writeValue(out, request, result);
        if (result.getMetric().hasNormalizedValue()) {
            out.metrics().writeNumber("normalized_value", result.getMetric().getNormalizedValue());
        }
    }
}
