package dev.kindred.routing.catalog;

import com.google.common.collect.Sets;
import com.google.common.primitives.Floats;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.UpdateIndexSettingsRequest;
import dev.kindred.proto.v1.WeightedField;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The values that index settings may take, and which of them may change. */
final class SettingRules {
    private static final int MAX_SHARDS = 1_024;
    private static final int MAX_REPLICAS = 32;
    private static final int MAX_DEFAULT_FIELDS = 1_024;
    private static final String HINT = "hints.";
    private static final Set<String> FAST_CODECS = Set.of("default", "lz4");
    static final Set<String> COMPACT_CODECS = Set.of("best_compression", "zlib", "zstd", "zstd_no_dict");
    private static final Set<Integer> FIXED =
            Set.of(IndexSettings.NUMBER_OF_SHARDS_FIELD_NUMBER, IndexSettings.NUMBER_OF_ROUTING_SHARDS_FIELD_NUMBER);
    private static final Set<Integer> FIXED_WHILE_OPEN =
            Set.of(IndexSettings.CODEC_FIELD_NUMBER, IndexSettings.ANALYSIS_FIELD_NUMBER);
    private static final Pattern ANALYSIS_PART = Pattern.compile("analysis\\.([a-z_]+)\\.(.+)");

    private SettingRules() {}

    static void check(IndexSettings settings) {
        int shards = settings.hasNumberOfShards() ? settings.getNumberOfShards() : 1;
        checkRange("number_of_shards", shards, 1, MAX_SHARDS);
        checkRange("number_of_replicas", settings.getNumberOfReplicas(), 0, MAX_REPLICAS);
        checkRange("max_inner_result_window", settings.getMaxInnerResultWindow(), 0, Integer.MAX_VALUE);
        checkRange("mapping.total_fields.limit", settings.getTotalFieldsLimit(), 0, Integer.MAX_VALUE);
        checkRange("refresh_interval", settings.getRefreshIntervalMillis(), -1, Integer.MAX_VALUE);
        checkRange("search.slowlog.threshold.query.warn", settings.getSlowQueryMillis(), -1, Integer.MAX_VALUE);
        if (settings.hasMaxResultWindow()) {
            checkRange("max_result_window", settings.getMaxResultWindow(), 1, Integer.MAX_VALUE);
        }
        SettingHints.check(settings.getHintsMap());
        Set<String> codecs = Sets.union(FAST_CODECS, COMPACT_CODECS);
        if (settings.hasCodec() && !codecs.contains(settings.getCodec())) {
            throw KindredException.illegalArgument(
                    "[index.codec] must be one of " + new TreeSet<>(codecs) + ", but is [" + settings.getCodec() + "]");
        }
        if (defaultFields(settings).size() > MAX_DEFAULT_FIELDS) {
            throw KindredException.illegalArgument(
                    "[index.query.default_field] may list at most " + MAX_DEFAULT_FIELDS + " fields");
        }
        int hashSpace = settings.getNumberOfRoutingShards();
        if (settings.hasNumberOfRoutingShards() && (hashSpace < shards || hashSpace % shards != 0)) {
            throw KindredException.illegalArgument("[index.number_of_routing_shards] must be a multiple of the "
                    + shards + " shards, but is " + hashSpace);
        }
    }

    static List<WeightedField> defaultFields(IndexSettings settings) {
        return settings.getDefaultFieldsList().stream()
                .map(SettingRules::weighted)
                .toList();
    }

    private static WeightedField weighted(String text) {
        int caret = text.indexOf('^');
        if (caret < 0) {
            return WeightedField.newBuilder().setField(text).build();
        }
        Float boost = Floats.tryParse(text.substring(caret + 1));
        if (boost == null || !Float.isFinite(boost) || boost < 0) {
            throw KindredException.illegalArgument("[" + text + "] in [index.query.default_field] has no valid boost");
        }
        return WeightedField.newBuilder()
                .setField(text.substring(0, caret))
                .setBoost(boost)
                .build();
    }

    /** Lays settings over others. A list replaces the one below it, and hints and analyzers combine by name. */
    static void overlay(IndexSettings.Builder lower, IndexSettings upper) {
        if (upper.getDefaultFieldsCount() > 0) {
            lower.clearDefaultFields();
        }
        lower.mergeFrom(upper);
    }

    static IndexSettings update(IndexSettings current, UpdateIndexSettingsRequest request, boolean closed) {
        IndexSettings.Builder next = current.toBuilder();
        for (String name : request.getResetList()) {
            if (name.startsWith(HINT)) {
                current.getHintsMap().keySet().stream()
                        .filter(hint -> Wildcards.matches(name.substring(HINT.length()), hint))
                        .forEach(next::removeHints);
                continue;
            }
            Matcher part = ANALYSIS_PART.matcher(name);
            FieldDescriptor setting = IndexSettings.getDescriptor().findFieldByName(part.matches() ? "analysis" : name);
            if (setting == null) {
                throw KindredException.unsupported("the setting [" + name + "]");
            }
            checkChangeable(setting, closed);
            if (part.matches()) {
                remove(next.getAnalysisBuilder(), part.group(1), part.group(2));
            } else {
                next.clearField(setting);
            }
        }
        request.getSettings().getAllFields().keySet().forEach(setting -> checkChangeable(setting, closed));
        overlay(next, request.getSettings());
        if (current.hasCodec() && !next.hasCodec()) {
            // Segments of the earlier codec may remain, and the setting is what keeps their snapshots from older
            // versions.
            next.setCodec("default");
        }
        return next.build();
    }

    private static void remove(Analysis.Builder analysis, String kind, String name) {
        switch (kind) {
            case "analyzer" -> analysis.removeAnalyzers(name);
            case "normalizer" -> analysis.removeNormalizers(name);
            case "char_filter" -> analysis.removeCharFilters(name);
            case "tokenizer" -> analysis.removeTokenizers(name);
            case "filter" -> analysis.removeTokenFilters(name);
            default -> throw KindredException.unsupported("the setting [index.analysis." + kind + "]");
        }
    }

    private static void checkChangeable(FieldDescriptor setting, boolean closed) {
        if (FIXED.contains(setting.getNumber())) {
            throw KindredException.illegalArgument(
                    "[index." + setting.getName() + "] is fixed when an index is created; reindex to change it");
        }
        if (!closed && FIXED_WHILE_OPEN.contains(setting.getNumber())) {
            throw KindredException.illegalArgument(
                    "[index." + setting.getName() + "] is fixed while an index is open; close it first");
        }
    }

    private static void checkRange(String name, long value, long least, long most) {
        if (value < least || value > most) {
            throw KindredException.illegalArgument(
                    "[index." + name + "] must be from " + least + " to " + most + ", but is " + value);
        }
    }
}
