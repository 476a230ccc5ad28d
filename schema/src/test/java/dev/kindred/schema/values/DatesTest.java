package dev.kindred.schema.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.errors.KindredException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatesTest {
    private static final long NOW = Instant.parse("2024-03-31T10:20:30.400Z").toEpochMilli();

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
            strict_date_optional_time ~ 2024 ~ 2024-01-01T00:00:00Z
            strict_date_optional_time ~ 2024-02-29 ~ 2024-02-29T00:00:00Z
            strict_date_optional_time ~ 2024-02-29T08 ~ 2024-02-29T08:00:00Z
            strict_date_optional_time ~ 2024-02-29T08:30:15.123Z ~ 2024-02-29T08:30:15.123Z
            strict_date_optional_time ~ 2024-02-29T08:30:15.1234567+0130 ~ 2024-02-29T07:00:15.123Z
            strict_date_optional_time ~ 1969-12-31T23:59:59.5-01:00 ~ 1970-01-01T00:59:59.500Z
            dateOptionalTime ~ 2024-2-9T8:3 ~ 2024-02-09T08:03:00Z
            basic_date_time ~ 20240229T083015.123Z ~ 2024-02-29T08:30:15.123Z
            week_date ~ 2020-W53-5 ~ 2021-01-01T00:00:00Z
            weekyear_week ~ 2020-W02 ~ 2020-01-06T00:00:00Z
            ordinal_date ~ 2024-060 ~ 2024-02-29T00:00:00Z
            hour_minute ~ 08:30 ~ 1970-01-01T08:30:00Z
            epoch_second ~ -1.5 ~ 1969-12-31T23:59:58.500Z
            yyyy-MM-dd||dd MMM yyyy hh:mm a ~ 03 Apr 2025 01:05 PM ~ 2025-04-03T13:05:00Z
            """)
    void reads(String format, String text, Instant expected) {
        assertThat(DateFormat.of(format).parse(text)).isEqualTo(expected.toEpochMilli());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "2023-02-29",
                "2024-13-01",
                "2024-1-1",
                "2024-01-01T24:00:01",
                "2024-01-01 10:00",
                "1e999999999",
                "soon"
            })
    void refuses(String text) {
        assertThatThrownBy(() -> DateFormat.DEFAULT.parse(text)).hasMessageContaining("failed to parse date");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
            now-1M ~ 2024-02-29T11:20:30.400Z ~ 2024-02-29T11:20:30.400Z
            now/d ~ 2024-03-30T23:00:00Z ~ 2024-03-31T21:59:59.999Z
            now+w/w ~ 2024-03-31T22:00:00Z ~ 2024-04-07T21:59:59.999Z
            2024-01-21||+1M/M ~ 2024-01-31T23:00:00Z ~ 2024-02-29T22:59:59.999Z
            2024-01-21 ~ 2024-01-20T23:00:00Z ~ 2024-01-21T22:59:59.999Z
            2024-01-21T00:05Z ~ 2024-01-21T00:05:00Z ~ 2024-01-21T00:05:59.999Z
            """)
    void roundsBothWaysInAZone(String text, Instant first, Instant last) {
        DateMath math = new DateMath(DateFormat.DEFAULT, ZoneId.of("Europe/Berlin"), NOW);
        assertThat(Instant.ofEpochMilli(math.parse(text, false))).isEqualTo(first);
        assertThat(Instant.ofEpochMilli(math.parse(text, true))).isEqualTo(last);
    }

    @ParameterizedTest
    @ValueSource(strings = {"now+", "now-1x", "now/2d", "now+999999999y", "2024||1d"})
    void refusesBadMath(String text) {
        assertThatThrownBy(() -> new DateMath(DateFormat.DEFAULT, ZoneOffset.UTC, NOW).parse(text, false))
                .isInstanceOf(KindredException.class)
                .hasMessageContaining("date math");
    }
}
