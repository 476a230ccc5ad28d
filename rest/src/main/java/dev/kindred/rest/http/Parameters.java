package dev.kindred.rest.http;

import dev.kindred.rest.json.JsonValue;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The query string of a request, and which of its names have been read. */
final class Parameters {
    private final Map<String, String> values = new LinkedHashMap<>();
    private final Set<String> read = new HashSet<>();
    private @Nullable Duration timeout;

    Parameters(@Nullable String query) {
        for (String pair : query == null ? new String[0] : query.split("&")) {
            int equals = pair.indexOf('=');
            if (!pair.isEmpty()) {
                values.put(
                        decode(equals < 0 ? pair : pair.substring(0, equals)),
                        equals < 0 ? "" : decode(pair.substring(equals + 1)));
            }
        }
    }

    Optional<JsonValue> value(String name) {
        String text = values.get(name);
        if (text == null) {
            return Optional.empty();
        }
        read.add(name);
        return Optional.of(JsonValue.ofText(text, name));
    }

    Optional<Boolean> flag(String name) {
        return value(name).map(Parameters::asFlag);
    }

    static boolean asFlag(JsonValue value) {
        return value.asString().isEmpty() || value.asBoolean();
    }

    void accept(Hint hint) {
        value(hint.parameter()).ifPresent(hint::check);
    }

    void applyTimeouts() {
        timeout = Stream.of("timeout", "cluster_manager_timeout", "master_timeout")
                .flatMap(name -> value(name).stream())
                .map(JsonValue::asDuration)
                .filter(Duration::isPositive)
                .max(Comparator.naturalOrder())
                .orElse(null);
    }

    Optional<Duration> timeout() {
        return Optional.ofNullable(timeout);
    }

    boolean wasRead(String name) {
        return read.contains(name);
    }

    Optional<String> firstUnread() {
        return values.keySet().stream().filter(name -> !read.contains(name)).findFirst();
    }

    private static String decode(String text) {
        return PercentEncoding.decode(text.replace('+', ' '));
    }
}
