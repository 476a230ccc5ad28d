package dev.kindred.routing.catalog;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import java.util.Set;

/** The values that index settings may take, and which of them may change. */
final class SettingRules {
    private static final int MAX_SHARDS = 1_024;
    private static final int MAX_REPLICAS = 32;
    private static final int MAX_FIELDS = 20_000;
    private static final Set<Integer> FIXED = Set.of(
            IndexSettings.NUMBER_OF_SHARDS_FIELD_NUMBER,
            IndexSettings.NUMBER_OF_ROUTING_SHARDS_FIELD_NUMBER,
            IndexSettings.ANALYSIS_FIELD_NUMBER);

    private SettingRules() {}

    static void check(IndexSettings settings) {
        int shards = settings.hasNumberOfShards() ? settings.getNumberOfShards() : 1;
        checkRange("number_of_shards", shards, 1, MAX_SHARDS);
        checkRange("number_of_replicas", settings.getNumberOfReplicas(), 0, MAX_REPLICAS);
        checkRange("max_inner_result_window", settings.getMaxInnerResultWindow(), 0, Integer.MAX_VALUE);
        checkRange("mapping.total_fields.limit", settings.getTotalFieldsLimit(), 0, MAX_FIELDS);
        checkRange("refresh_interval", settings.getRefreshIntervalMillis(), -1, Integer.MAX_VALUE);
        checkRange("search.slowlog.threshold.query.warn", settings.getSlowQueryMillis(), -1, Integer.MAX_VALUE);
        if (settings.hasMaxResultWindow()) {
            checkRange("max_result_window", settings.getMaxResultWindow(), 1, Integer.MAX_VALUE);
        }
        int hashSpace = settings.getNumberOfRoutingShards();
        if (settings.hasNumberOfRoutingShards() && (hashSpace < shards || hashSpace % shards != 0)) {
            throw KindredException.illegalArgument("[index.number_of_routing_shards] must be a multiple of the "
                    + shards + " shards, but is " + hashSpace);
        }
    }

    static IndexSettings update(IndexSettings current, UpdateIndexSettingsRequest request) {
        IndexSettings.Builder next = current.toBuilder();
        for (String name : request.getResetList()) {
            FieldDescriptor setting = IndexSettings.getDescriptor().findFieldByName(name);
            if (setting == null) {
                throw KindredException.unsupported("the setting [" + name + "]");
            }
            next.clearField(changeable(setting));
        }
        request.getSettings().getAllFields().forEach((setting, value) -> next.setField(changeable(setting), value));
        return next.build();
    }

    private static FieldDescriptor changeable(FieldDescriptor setting) {
        if (FIXED.contains(setting.getNumber())) {
            throw KindredException.illegalArgument(
                    "[index." + setting.getName() + "] is fixed when an index is created; reindex to change it");
        }
        return setting;
    }

    private static void checkRange(String name, long value, long least, long most) {
        if (value < least || value > most) {
            throw KindredException.illegalArgument(
                    "[index." + name + "] must be from " + least + " to " + most + ", but is " + value);
        }
    }
}
