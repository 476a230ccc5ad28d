package dev.kindred.rest.json;

import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as the dialect spells them: a whole number and a unit. */
public final class Durations {
    private static final Pattern FORM = Pattern.compile("(\\d{1,18})\\s*([a-z]+)");
    private static final Duration LONGEST = Duration.ofDays(36_500);

    /** Largest first, so that a duration is written in the largest unit that divides it. */
    private static final ImmutableMap<String, Duration> UNITS = ImmutableMap.of(
            "d", Duration.ofDays(1),
            "h", Duration.ofHours(1),
            "m", Duration.ofMinutes(1),
            "s", Duration.ofSeconds(1),
            "ms", Duration.ofMillis(1),
            "micros", Duration.ofNanos(1_000),
            "nanos", Duration.ofNanos(1));

    private Durations() {}

    static Optional<Duration> parse(String text) {
        if (text.equals("0") || text.equals("-1")) {
            return Optional.of(Duration.ofMillis(Long.parseLong(text)));
        }
        Matcher form = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
        Duration unit = form.matches() ? UNITS.get(form.group(2)) : null;
        if (unit == null) {
            return Optional.empty();
        }
        long count = Long.parseLong(form.group(1));
        return count > LONGEST.dividedBy(unit) ? Optional.empty() : Optional.of(unit.multipliedBy(count));
    }

    public static String format(long millis) {
        if (millis <= 0) {
            return millis < 0 ? "-1" : "0s";
        }
        return UNITS.entrySet().stream()
                .filter(unit -> unit.getValue().toMillis() > 0
                        && millis % unit.getValue().toMillis() == 0)
                .map(unit -> millis / unit.getValue().toMillis() + unit.getKey())
                .findFirst()
                .orElseThrow();
    }
}
