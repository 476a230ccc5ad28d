package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.CalendarInterval;
import dev.kindred.proto.v1.DateHistogramAggregation;
import dev.kindred.proto.v1.HistogramAggregation;
import dev.kindred.proto.v1.HistogramBounds;
import dev.kindred.proto.v1.HistogramOptions;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code histogram} and {@code date_histogram}. */
final class HistogramJson {
    static final List<KindJson> KINDS = List.of(
            KindJson.keyed(
                    "histogram",
                    body -> readNumeric(body).setOptions(readOptions(body)),
                    Aggregation.Builder::setHistogram,
                    KindJson.keyedOr(false),
                    HistogramJson::write),
            KindJson.keyed(
                    "date_histogram",
                    body -> readDate(body).setOptions(readOptions(body)),
                    Aggregation.Builder::setDateHistogram,
                    KindJson.keyedOr(false),
                    HistogramJson::write));

    private HistogramJson() {}

    static HistogramAggregation.Builder readNumeric(JsonObject body) {
        HistogramAggregation.Builder histogram = HistogramAggregation.newBuilder()
                .setValues(AggregatedFieldJson.read(body))
                .setInterval(body.required("interval").asDouble());
        body.read("offset", JsonValue::asDouble, histogram::setOffset);
        return histogram;
    }

    static DateHistogramAggregation.Builder readDate(JsonObject body) {
        DateHistogramAggregation.Builder histogram =
                DateHistogramAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        if (Stream.of("calendar_interval", "fixed_interval", "interval")
                        .filter(body::has)
                        .count()
                != 1) {
            throw body.value().invalid("requires exactly one of [calendar_interval], [fixed_interval] and [interval]");
        }
        body.optional("calendar_interval")
                .ifPresent(interval -> histogram.setCalendarInterval(calendarInterval(interval.asString())
                        .orElseThrow(() -> interval.expected(
                                "one second, minute, hour, day, week, month, quarter or year, as in month or 1M"))));
        body.read("fixed_interval", interval -> interval.asDuration().toMillis(), histogram::setFixedIntervalMillis);
        body.optional("interval")
                .ifPresent(interval -> calendarInterval(interval.asString())
                        .ifPresentOrElse(
                                histogram::setCalendarInterval,
                                () -> histogram.setFixedIntervalMillis(readMillis(interval))));
        body.read("offset", HistogramJson::readMillis, histogram::setOffsetMillis);
        return histogram;
    }

    private static HistogramOptions.Builder readOptions(JsonObject body) {
        HistogramOptions.Builder options = HistogramOptions.newBuilder();
        body.read("min_doc_count", JsonValue::asLong, options::setMinDocCount);
        body.read("extended_bounds", HistogramJson::readBounds, options::setExtendedBounds);
        body.read("hard_bounds", HistogramJson::readBounds, options::setHardBounds);
        body.read("order", OrderJson::read, options::addAllOrder);
        return options;
    }

    static Optional<CalendarInterval> calendarInterval(String text) {
        return Optional.ofNullable(
                switch (text) {
                    case "second", "1s" -> CalendarInterval.CALENDAR_INTERVAL_SECOND;
                    case "minute", "1m" -> CalendarInterval.CALENDAR_INTERVAL_MINUTE;
                    case "hour", "1h" -> CalendarInterval.CALENDAR_INTERVAL_HOUR;
                    case "day", "1d" -> CalendarInterval.CALENDAR_INTERVAL_DAY;
                    case "week", "1w" -> CalendarInterval.CALENDAR_INTERVAL_WEEK;
                    case "month", "1M" -> CalendarInterval.CALENDAR_INTERVAL_MONTH;
                    case "quarter", "1q" -> CalendarInterval.CALENDAR_INTERVAL_QUARTER;
                    case "year", "1y" -> CalendarInterval.CALENDAR_INTERVAL_YEAR;
                    default -> null;
                });
    }

    /** A number of milliseconds, or a time with a unit and perhaps a sign. */
    static long readMillis(JsonValue time) {
        if (time.node().isNumber()) {
            return time.asLong();
        }
        String text = time.asString();
        if (text.endsWith("M")) {
            throw time.expected("a fixed length of time, which months are not");
        }
        boolean negative = text.startsWith("-");
        String unsigned = negative || text.startsWith("+") ? text.substring(1) : text;
        long millis = JsonValue.ofText(unsigned, time.path()).asDuration().toMillis();
        return negative ? -millis : millis;
    }

    private static HistogramBounds readBounds(JsonValue value) {
        JsonObject body = value.asObject();
        HistogramBounds.Builder bounds = HistogramBounds.newBuilder();
        body.read("min", JsonValue::asScalar, bounds::setMin);
        body.read("max", JsonValue::asScalar, bounds::setMax);
        body.finish();
        return bounds.build();
    }

    private static void write(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.writeBuckets(request, result.getBuckets(), out::writeKey);
    }
}
