package dev.kindred.schema.values;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.zone.ZoneRules;
import java.time.zone.ZoneRulesProvider;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Logs are replayed with this data, so no expected value here may change, whatever the JDK. */
class DateTableTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            ZONES, 31ac6ef791191bc6086127bf92ad8a16a074e4a2df07662c0a09bae184ec777a
            WEEKS, bf25009e9f4600ed08fee1d33166dcad21b80f609c370bc4258b4762778b1f6f
            NAMES, 927bd8e1d95f74358d3c3f7fa0d7043c5ed6357b5626457d0853b319c77b26df
            SHORT_ZONE_NAMES, 2f47230ad714a251155705e69ce941fa533608862316bdf0f7800532d51cad9b
            LONG_ZONE_NAMES, e857d358de620884c8b378736c2fbb595c96749b6c369fd77136f65e626ebc3c
            """)
    void aTableNeverChanges(DateTable table, String fingerprint) throws IOException {
        try (InputStream text = table.open()) {
            assertThat(Hashing.sha256().hashBytes(text.readAllBytes())).hasToString(fingerprint);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '"', textBlock = """
            en ~ uuuu-MM-dd HH:mm VV ~ 2025-07-01 12:00 America/Asuncion ~ 2025-07-01T15:00:00Z
            en ~ uuuu-MM-dd HH:mm VV ~ 2025-07-01 12:00 America/Coyhaique ~ 2025-07-01T15:00:00Z
            en ~ uuuu-MM-dd HH:mm VV ~ 2090-07-01 12:00 Europe/Berlin ~ 2090-07-01T10:00:00Z
            en ~ uuuu-MM-dd HH:mm VV ~ 2024-03-31 02:30 Europe/Berlin ~ 2024-03-31T01:30:00Z
            en ~ uuuu-MM-dd HH:mm VV ~ 2024-10-27 02:30 Europe/Berlin ~ 2024-10-27T00:30:00Z
            en ~ uuuu-MM-dd HH:mm VV ~ 2024-01-01 12:00 UTC+02:00 ~ 2024-01-01T10:00:00Z
            en ~ uuuu-MM-dd'T'HH:mmXXX'['VV']' ~ 2024-01-01T12:00+01:00[Europe/Paris] ~ 2024-01-01T11:00:00Z
            en ~ uuuu-MM-dd HH:mm[ z][XXX] ~ 2024-01-01 12:00+01:00 ~ 2024-01-01T11:00:00Z
            en ~ EEE MMM d HH:mm z uuuu ~ Mon Jul 1 12:00 PDT 2024 ~ 2024-07-01T19:00:00Z
            en ~ uuuu-MM-dd HH:mm zzzz ~ 2024-01-01 12:00 Japan Standard Time ~ 2024-01-01T03:00:00Z
            de ~ d. MMMM uuuu HH:mm z ~ 1. März 2024 12:00 MEZ ~ 2024-03-01T11:00:00Z
            en ~ uuuu-MM-dd HH:mm O ~ 2024-01-01 12:00 GMT-8 ~ 2024-01-01T20:00:00Z
            en ~ uuuu-MM-dd h:mm B ~ 2024-01-01 3:30 in the afternoon ~ 2024-01-01T15:30:00Z
            en-GB ~ d MMM uuuu ~ 1 Sept 2024 ~ 2024-09-01T00:00:00Z
            en-US ~ YYYY-ww-e ~ 2021-01-1 ~ 2020-12-27T00:00:00Z
            de-DE ~ YYYY-ww-e ~ 2021-01-1 ~ 2021-01-04T00:00:00Z
            """)
    void reads(String locale, String pattern, String text, Instant expected) {
        assertThat(DateFormat.of(pattern, Locale.forLanguageTag(locale)).parse(text))
                .isEqualTo(expected.toEpochMilli());
    }

    @Test
    void aZoneThatOnlyThisJvmKnowsIsRefused() {
        ZoneRulesProvider.registerProvider(new ZoneRulesProvider() {
            @Override
            protected Set<String> provideZoneIds() {
                return Set.of("Mars/Olympus");
            }

            @Override
            protected ZoneRules provideRules(String id, boolean forCaching) {
                return ZoneOffset.UTC.getRules();
            }

            @Override
            protected NavigableMap<String, ZoneRules> provideVersions(String id) {
                return new TreeMap<>();
            }
        });
        String pattern = "uuuu-MM-dd HH:mm VV";
        String text = "2024-01-01 12:00 Mars/Olympus";
        assertThat(LocalDateTime.parse(text, DateTimeFormatter.ofPattern(pattern, Locale.ROOT)))
                .hasYear(2024);
        assertThat(DateFormat.of(pattern).matches(text)).isFalse();
    }

    /** A blank name is refused, and an IP address may have any script's digits. */
    @Test
    void theJdkHasTheSpacesAndDigitsThatRefusalsDependOn() {
        assertThat(IntStream.rangeClosed(0, Character.MAX_CODE_POINT)
                        .filter(Character::isWhitespace)
                        .summaryStatistics())
                .satisfies(spaces ->
                        assertThat(List.of(spaces.getCount(), spaces.getSum())).containsExactly(25L, 124_973L));
        assertThat(IntStream.rangeClosed(0, Character.MAX_VALUE)
                        .filter(code -> Character.digit(code, 16) >= 0)
                        .summaryStatistics())
                .satisfies(digits ->
                        assertThat(List.of(digits.getCount(), digits.getSum())).containsExactly(394L, 5_700_425L));
    }
}
