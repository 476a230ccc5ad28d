package dev.kindred.routing.state;

import dev.kindred.proto.errors.KindredException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The settings that can be changed on a running cluster. */
public enum ClusterSetting {
    ALLOCATION("cluster.routing.allocation.enable", "all", choice("all", "primaries", "new_primaries", "none")),
    REBALANCE("cluster.routing.rebalance.enable", "all", choice("all", "none")),
    REBUILD_DELAY("cluster.routing.allocation.node_left.delayed_timeout", "1m", ClusterSetting::millis),
    NODE_RECOVERIES("cluster.routing.allocation.node_concurrent_recoveries", "4", ClusterSetting::count),
    CLUSTER_MOVES("cluster.routing.allocation.cluster_concurrent_rebalance", "8", ClusterSetting::count),
    DISK_THRESHOLDS("cluster.routing.allocation.disk.threshold_enabled", "true", choice("false", "true")),
    DISK_LOW("cluster.routing.allocation.disk.watermark.low", "85%", ClusterSetting::percent),
    DISK_HIGH("cluster.routing.allocation.disk.watermark.high", "90%", ClusterSetting::percent),
    SHARDS_PER_NODE("cluster.max_shards_per_node", "1000", ClusterSetting::count),
    GROUPS_PER_NODE("cluster.routing.allocation.groups_per_node", "8", ClusterSetting::count, Feature.SHARED_GROUPS),
    FAILURE_TIMEOUT("cluster.fault_detection.timeout", "5s", ClusterSetting::timeoutMillis),
    DESTRUCTIVE_REQUIRES_QUERY(
            "action.destructive_requires_query", "false", choice("false", "true"), Feature.DESTRUCTIVE_REQUIRES_QUERY);

    private static final Pattern DURATION = Pattern.compile("(\\d{1,9})(ms|s|m|h|d)");

    private final String key;
    private final String defaultValue;

    /** Null for a setting of the first release. */
    private final @Nullable Feature feature;

    @SuppressWarnings("ImmutableEnumChecker") // The parsers have no state.
    private final ToLongFunction<String> parser;

    ClusterSetting(String key, String defaultValue, ToLongFunction<String> parser) {
        this(key, defaultValue, parser, null);
    }

    ClusterSetting(String key, String defaultValue, ToLongFunction<String> parser, @Nullable Feature feature) {
        this.feature = feature;
        this.key = key;
        this.defaultValue = defaultValue;
        this.parser = parser;
    }

    static ClusterSetting named(String key) {
        return Arrays.stream(values())
                .filter(setting -> setting.key.equals(key))
                .findFirst()
                .orElseThrow(() -> KindredException.unsupported("the cluster setting [" + key + "]"));
    }

    public String key() {
        return key;
    }

    public String defaultValue() {
        return defaultValue;
    }

    /** Refuses to set it while some node would not know it. */
    void requireSupportAt(int clusterLevel) {
        if (feature != null) {
            feature.require(clusterLevel, "[" + key + "]");
        }
    }

    /** A count, a percentage, milliseconds, or the position of a choice. */
    long parse(String value) {
        try {
            return parser.applyAsLong(value.toLowerCase(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            throw KindredException.illegalArgument(
                    "[" + key + "] must be " + e.getMessage() + ", but is [" + value + "]");
        }
    }

    private static ToLongFunction<String> choice(String... choices) {
        return value -> {
            int position = List.of(choices).indexOf(value);
            expect(position >= 0, "one of " + List.of(choices));
            return position;
        };
    }

    private static long count(String value) {
        expect(value.matches("[1-9]\\d{0,5}"), "a whole number from 1 to 999999");
        return Long.parseLong(value);
    }

    private static long percent(String value) {
        expect(value.matches("([1-9]\\d?|100)%"), "a whole percentage such as 85%");
        return Long.parseLong(value.substring(0, value.length() - 1));
    }

    private static long millis(String value) {
        Matcher parts = DURATION.matcher(value.equals("0") ? "0s" : value);
        expect(parts.matches(), "a length of time such as 30s");
        TimeUnit unit = switch (parts.group(2)) {
            case "ms" -> TimeUnit.MILLISECONDS;
            case "s" -> TimeUnit.SECONDS;
            case "m" -> TimeUnit.MINUTES;
            case "h" -> TimeUnit.HOURS;
            default -> TimeUnit.DAYS;
        };
        return unit.toMillis(Long.parseLong(parts.group(1)));
    }

    private static long timeoutMillis(String value) {
        long millis = millis(value);
        expect(millis >= 1_000 && millis <= 600_000, "from 1s to 10m");
        return millis;
    }

    private static void expect(boolean condition, String expected) {
        if (!condition) {
            throw new IllegalArgumentException(expected);
        }
    }
}
