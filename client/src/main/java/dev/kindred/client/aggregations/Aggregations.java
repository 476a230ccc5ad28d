package dev.kindred.client.aggregations;

import dev.kindred.client.hits.Hits;
import dev.kindred.client.query.Query;
import dev.kindred.client.query.Sort;
import dev.kindred.client.schema.Codec;
import dev.kindred.client.schema.Field;
import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.CalendarInterval;
import dev.kindred.proto.v1.FormattedNumber;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * Makes aggregations. Keep each in a variable, since it is also the key to its result.
 *
 * <pre>{@code
 * var votes = avg(Answer::votes);
 * var answers = children(Answer.class).with(votes);
 * OptionalDouble mean = questions.search(all()).aggregate(answers).fetch().get(answers).get(votes);
 * }</pre>
 */
public final class Aggregations {
    private static final Set<ChronoUnit> CALENDAR_UNITS = EnumSet.of(
            ChronoUnit.SECONDS,
            ChronoUnit.MINUTES,
            ChronoUnit.HOURS,
            ChronoUnit.DAYS,
            ChronoUnit.WEEKS,
            ChronoUnit.MONTHS,
            ChronoUnit.YEARS);

    private Aggregations() {}

    /** Steps from the documents at hand down to their children of this class. */
    public static Grouping<Bucket> children(Class<?> child) {
        return new Grouping<>(
                (aggregation, codec) -> aggregation.getChildrenBuilder().setType(codec.relation(child)), Bucket::of);
    }

    /** Steps from the documents at hand, of this class, up to their parents. Each parent counts once. */
    public static Grouping<Bucket> parentsOf(Class<?> child) {
        return new Grouping<>(
                (aggregation, codec) -> aggregation.getParentBuilder().setType(codec.relation(child)), Bucket::of);
    }

    /** Steps into the objects of a nested field. */
    public static <T> Grouping<Bucket> nestedIn(Field<T> field) {
        return new Grouping<>(
                (aggregation, codec) -> aggregation.getNestedBuilder().setPath(codec.path(field)), Bucket::of);
    }

    /** As {@link #nestedIn(Field)}, by path. */
    public static Grouping<Bucket> nestedIn(String field) {
        return nestedIn(Field.named(field));
    }

    /** The documents at hand that match. */
    public static Grouping<Bucket> filter(Query matching) {
        return new Grouping<>((aggregation, codec) -> aggregation.setFilter(matching.toProto(codec)), Bucket::of);
    }

    /** A bucket for each of the leading values of a field. */
    public static <T> Terms terms(Field<T> field) {
        return new Terms((aggregation, codec) -> aggregation.getTermsBuilder().setValues(values(field, codec)));
    }

    /** As {@link #terms(Field)}, by path. */
    public static Terms terms(String field) {
        return terms(Field.named(field));
    }

    /** A bucket for each value that at most {@code maxCount} documents hold, from 1 to 100. The rarest come first. */
    public static <T> Grouping<List<Bucket>> rareTerms(Field<T> field, int maxCount) {
        return new Grouping<>(
                (aggregation, codec) -> aggregation
                        .getRareTermsBuilder()
                        .setValues(values(field, codec))
                        .setMaxDocCount(maxCount),
                Bucket::listOf);
    }

    /** As {@link #rareTerms(Field, int)}, by path. */
    public static Grouping<List<Bucket>> rareTerms(String field, int maxCount) {
        return rareTerms(Field.named(field), maxCount);
    }

    /** Buckets of equal width over a number. */
    public static <T> Grouping<List<Bucket>> histogram(Field<T> field, double width) {
        return new Grouping<>(
                (aggregation, codec) -> aggregation
                        .getHistogramBuilder()
                        .setValues(values(field, codec))
                        .setInterval(width),
                Bucket::listOf);
    }

    /** As {@link #histogram(Field, double)}, by path. */
    public static Grouping<List<Bucket>> histogram(String field, double width) {
        return histogram(Field.named(field), width);
    }

    /** A bucket for each second, minute, hour, day, week, month or year of a zone's calendar. */
    public static <T> Grouping<List<Bucket>> dateHistogram(Field<T> field, ChronoUnit unit, ZoneId zone) {
        if (!CALENDAR_UNITS.contains(unit)) {
            throw new IllegalArgumentException("the unit must be one of " + CALENDAR_UNITS + ", but is " + unit);
        }
        CalendarInterval interval =
                CalendarInterval.valueOf("CALENDAR_INTERVAL_" + unit.name().replaceFirst("S$", ""));
        return new Grouping<>(
                (aggregation, codec) -> aggregation
                        .getDateHistogramBuilder()
                        .setValues(values(field, codec).setTimeZone(zone.getId()))
                        .setCalendarInterval(interval),
                Bucket::listOf);
    }

    /** As {@link #dateHistogram(Field, ChronoUnit, ZoneId)}, by path. */
    public static Grouping<List<Bucket>> dateHistogram(String field, ChronoUnit unit, ZoneId zone) {
        return dateHistogram(Field.named(field), unit, zone);
    }

    /** The least value, if there is any. A date counts as its milliseconds since 1970. */
    public static <T> Aggregation<OptionalDouble> min(Field<T> field) {
        return new Aggregation<>(
                (aggregation, codec) -> aggregation.setMin(values(field, codec)), (result, codec) -> metric(result));
    }

    /** As {@link #min(Field)}, by path. */
    public static Aggregation<OptionalDouble> min(String field) {
        return min(Field.named(field));
    }

    /** The greatest value, if there is any. */
    public static <T> Aggregation<OptionalDouble> max(Field<T> field) {
        return new Aggregation<>(
                (aggregation, codec) -> aggregation.setMax(values(field, codec)), (result, codec) -> metric(result));
    }

    /** As {@link #max(Field)}, by path. */
    public static Aggregation<OptionalDouble> max(String field) {
        return max(Field.named(field));
    }

    /** The mean of the values, if there are any. */
    public static <T> Aggregation<OptionalDouble> avg(Field<T> field) {
        return new Aggregation<>(
                (aggregation, codec) -> aggregation.setAvg(values(field, codec)), (result, codec) -> metric(result));
    }

    /** As {@link #avg(Field)}, by path. */
    public static Aggregation<OptionalDouble> avg(String field) {
        return avg(Field.named(field));
    }

    /** The sum of the values. */
    public static <T> Aggregation<Double> sum(Field<T> field) {
        return new Aggregation<>(
                (aggregation, codec) -> aggregation.setSum(values(field, codec)),
                (result, codec) -> metric(result).orElse(0));
    }

    /** As {@link #sum(Field)}, by path. */
    public static Aggregation<Double> sum(String field) {
        return sum(Field.named(field));
    }

    /** The number of distinct values: exact up to 3,000, and within about 1% above. */
    public static <T> Aggregation<Long> cardinality(Field<T> field) {
        return new Aggregation<>(
                (aggregation, codec) -> aggregation.getCardinalityBuilder().setValues(values(field, codec)),
                (result, codec) -> (long) metric(result).orElse(0));
    }

    /** As {@link #cardinality(Field)}, by path. */
    public static Aggregation<Long> cardinality(String field) {
        return cardinality(Field.named(field));
    }

    /** An estimate of the value below which a percentage of the values lie, if there are any. */
    public static <T> Aggregation<OptionalDouble> percentile(Field<T> field, double percent) {
        return new Aggregation<>(
                (aggregation, codec) -> aggregation
                        .getPercentilesBuilder()
                        .setValues(values(field, codec))
                        .addPoints(percent),
                (result, codec) -> number(result.getPercentiles().getValues(0).getValue()));
    }

    /** As {@link #percentile(Field, double)}, by path. */
    public static Aggregation<OptionalDouble> percentile(String field, double percent) {
        return percentile(Field.named(field), percent);
    }

    /** The first documents at hand, which must be of this class: by score, unless an order is given. */
    public static <T> Aggregation<Hits<T>> topHits(Class<T> type, int size, Sort... order) {
        List<Sort> keys = List.of(order);
        return new Aggregation<>(
                (aggregation, codec) -> aggregation
                        .getTopHitsBuilder()
                        .setSize(size)
                        .addAllSort(keys.stream().map(key -> key.toProto(codec)).toList())
                        .getFetchBuilder()
                        .setSeqNoPrimaryTerm(true),
                (result, codec) -> Hits.of(result.getHits(), type, codec));
    }

    /** Any aggregation of the gRPC API. It needs no name. */
    public static Aggregation<AggregationResult> raw(dev.kindred.proto.v1.Aggregation message) {
        return new Aggregation<>((aggregation, codec) -> aggregation.mergeFrom(message), (result, codec) -> result);
    }

    private static AggregatedField.Builder values(Field<?> field, Codec codec) {
        return AggregatedField.newBuilder().setField(codec.exactPath(field));
    }

    private static OptionalDouble metric(AggregationResult result) {
        return number(result.getMetric().getValue());
    }

    private static OptionalDouble number(FormattedNumber number) {
        return number.hasValue() ? OptionalDouble.of(number.getValue()) : OptionalDouble.empty();
    }
}
