package dev.kindred.routing.state;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.UpdateClusterSettingsRequest;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * The values of the cluster's settings. Each read parses, so hold on to a value that a loop needs.
 *
 * @param explicit those that have been set, by key
 */
public record ClusterSettings(Map<String, String> explicit) {
    /** Applies a request, refusing unknown keys, bad values, and settings that are newer than the feature level. */
    public ClusterSettings updated(UpdateClusterSettingsRequest request, int featureLevel) {
        Map<String, String> values = new TreeMap<>(explicit);
        for (String pattern : request.getResetList()) {
            if (pattern.contains("*")) {
                values.keySet().removeIf(key -> Wildcards.matches(pattern, key));
            } else {
                values.remove(ClusterSetting.named(pattern).key());
            }
        }
        request.getSetMap().forEach((key, value) -> {
            ClusterSetting setting = ClusterSetting.named(key);
            setting.requireSupportAt(featureLevel);
            setting.parse(value);
            values.put(key, value.toLowerCase(Locale.ROOT));
        });
        ClusterSettings updated = new ClusterSettings(values);
        if (updated.number(ClusterSetting.DISK_LOW) > updated.number(ClusterSetting.DISK_HIGH)) {
            throw KindredException.illegalArgument("[" + ClusterSetting.DISK_LOW.key() + "] must not be above ["
                    + ClusterSetting.DISK_HIGH.key() + "]");
        }
        return updated;
    }

    public String text(ClusterSetting setting) {
        return explicit.getOrDefault(setting.key(), setting.defaultValue());
    }

    /** @param nodeDefaults the defaults that a node was started with, which go before the built-in ones */
    public String text(ClusterSetting setting, Map<ClusterSetting, String> nodeDefaults) {
        return explicit.getOrDefault(setting.key(), nodeDefaults.getOrDefault(setting, setting.defaultValue()));
    }

    /** The value of a count, a percentage, or a length of time in milliseconds. */
    public long number(ClusterSetting setting) {
        return setting.parse(text(setting));
    }

    /** Whether a shard that has never had a copy may be given some. */
    public boolean allocatesNewShards() {
        return !text(ClusterSetting.ALLOCATION).equals("none");
    }

    /** Whether copies may be built from a peer: to replace a lost one, add a replica, or move. */
    public boolean allocatesReplicas() {
        return text(ClusterSetting.ALLOCATION).equals("all");
    }

    /** Whether copies and leaders may be moved just to even out the nodes. */
    public boolean rebalances() {
        return allocatesReplicas() && text(ClusterSetting.REBALANCE).equals("all");
    }

    public boolean watchesDisks() {
        return text(ClusterSetting.DISK_THRESHOLDS).equals("true");
    }
}
