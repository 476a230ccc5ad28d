package dev.kindred.schema.aggregations.values;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.CalendarInterval;
import dev.kindred.proto.v1.DateHistogramAggregation;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DateRoundingTest {
    private static final long MINUTE = Duration.ofMinutes(1).toMillis();

    @Test
    void aDayLastsAsLongAsTheClocksSay() {
        Rounding days = rounding("Europe/Berlin", calendar(CalendarInterval.CALENDAR_INTERVAL_DAY));
        long start = days.startOf(millis("2021-03-28T21:59:59Z"));

        assertThat(start).isEqualTo(millis("2021-03-27T23:00:00Z"));
        assertThat(days.next(start)).isEqualTo(millis("2021-03-28T22:00:00Z"));
    }

    @Test
    void anHourThatRepeatsHasTwoBuckets() {
        Rounding hours = rounding("Europe/Berlin", calendar(CalendarInterval.CALENDAR_INTERVAL_HOUR));

        assertThat(hours.startOf(millis("2021-10-31T02:30:00+02:00"))).isEqualTo(millis("2021-10-31T00:00:00Z"));
        assertThat(hours.startOf(millis("2021-10-31T02:30:00+01:00"))).isEqualTo(millis("2021-10-31T01:00:00Z"));
    }

    @Test
    void aDayWithNoMidnightStartsWhenTheClocksJump() {
        Rounding days = rounding("America/Sao_Paulo", calendar(CalendarInterval.CALENDAR_INTERVAL_DAY));

        assertThat(days.startOf(millis("2017-10-15T12:00:00-02:00"))).isEqualTo(millis("2017-10-15T01:00:00-02:00"));
    }

    @Test
    void anOffsetShiftsTheBuckets() {
        Rounding months = rounding(
                "UTC", calendar(CalendarInterval.CALENDAR_INTERVAL_MONTH).setOffsetMillis(360 * MINUTE));

        assertThat(months.startOf(millis("1960-03-01T05:00:00Z"))).isEqualTo(millis("1960-02-01T06:00:00Z"));
        assertThat(months.next(millis("1960-02-01T06:00:00Z"))).isEqualTo(millis("1960-03-01T06:00:00Z"));
    }

    @Test
    void bucketsTileTimeAroundEveryChangeOfTheClocks() {
        Random random = new Random(1);
        for (String zone :
                List.of("Europe/London", "America/Sao_Paulo", "Australia/Lord_Howe", "Pacific/Apia", "Asia/Tehran")) {
            ZoneOffsetTransition change =
                    ZoneId.of(zone).getRules().nextTransition(Instant.parse("2010-01-01T00:00:00Z"));
            for (int i = 0; i < 8; i++) {
                for (int round = 0; round < 30; round++) {
                    DateHistogramAggregation.Builder request = random.nextBoolean()
                            ? calendar(CalendarInterval.forNumber(random.nextInt(2, 9)))
                            : DateHistogramAggregation.newBuilder()
                                    .setFixedIntervalMillis(MINUTE * random.nextInt(1, 2000));
                    long time = change.getInstant().toEpochMilli() + MINUTE * random.nextInt(-200, 200);
                    assertTiles(rounding(zone, request), time, zone + " " + request);
                }
                change = ZoneId.of(zone).getRules().nextTransition(change.getInstant());
            }
        }
    }

    private static void assertTiles(Rounding rounding, long time, String what) {
        long start = rounding.startOf(time);
        long next = rounding.next(start);

        assertThat(time).as(what).isBetween(start, next - 1);
        assertThat(rounding.startOf(start)).as(what).isEqualTo(start);
        assertThat(rounding.startOf(next - 1)).as(what).isEqualTo(start);
        assertThat(rounding.startOf(next)).as(what).isEqualTo(next);
    }

    private static DateHistogramAggregation.Builder calendar(CalendarInterval interval) {
        return DateHistogramAggregation.newBuilder().setCalendarInterval(interval);
    }

    private static Rounding rounding(String zone, DateHistogramAggregation.Builder request) {
        AggregatedField field = AggregatedField.newBuilder()
                .setField("created")
                .setTimeZone(zone)
                .build();
        return new DateRounding(request.build(), FieldValues.dates(field, List.of(), 0));
    }

    private static long millis(String time) {
        return OffsetDateTime.parse(time).toInstant().toEpochMilli();
    }
}
