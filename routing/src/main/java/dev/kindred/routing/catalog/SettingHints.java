package dev.kindred.routing.catalog;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The index settings of OpenSearch that are kept and have no effect. Each tunes work that Kindred does not do, sets a
 * limit where Kindred has its own, or has the value that describes what Kindred always does. A setting that could change
 * an answer must not be here.
 */
public final class SettingHints {
    private static final int MAX_VALUE_CHARS = 1_000;

    private record Form(String description, Pattern pattern) {
        static Form of(String description, String regex) {
            return new Form(description, Pattern.compile(regex, Pattern.CASE_INSENSITIVE));
        }

        static Form oneOf(String... values) {
            return of("[" + String.join("] or [", values) + "]", String.join("|", values));
        }
    }

    private static final Form FLAG = Form.oneOf("true", "false");
    private static final Form NUMBER = Form.of("a whole number", "-?[0-9]{1,19}");
    private static final Form TIME = Form.of("a time with a unit", "-1|0|[0-9.]+(nanos|micros|ms|s|m|h|d)");
    private static final Form SIZE = Form.of("a size with a unit", "-1|0|[0-9.]+ ?([kmgtp]b?|b)");
    private static final Form TEXT = Form.of("one line of text", ".*");
    private static final Form EMPTY = Form.of("empty", "");

    /** By name or pattern. */
    private static final ImmutableMap<String, Form> FORMS = forms();

    private SettingHints() {}

    public static void check(Map<String, String> hints) {
        hints.forEach((name, value) -> {
            Form form = FORMS.entrySet().stream()
                    .filter(known -> Wildcards.matches(known.getKey(), name))
                    .findFirst()
                    .orElseThrow(() -> KindredException.unsupported("the setting [index." + name + "]"))
                    .getValue();
            if (value.length() > MAX_VALUE_CHARS || !form.pattern.matcher(value).matches()) {
                throw KindredException.illegalArgument("[index." + name + "] must be " + form.description
                        + " in Kindred, but is [" + Ascii.truncate(value, 80, "...") + "]");
            }
        });
    }

    private static ImmutableMap<String, Form> forms() {
        ImmutableMap.Builder<String, Form> forms = ImmutableMap.builder();
        // Limits.
        add(forms, NUMBER, """
                max_ngram_diff max_shingle_diff max_terms_count max_regex_length max_docvalue_fields_search
                max_script_fields max_rescore_window max_refresh_listeners max_adjacency_matrix_filters
                max_slices_per_scroll max_slices_per_pit analyze.max_token_count highlight.max_analyzed_offset
                query.max_nested_depth mapping.depth.limit mapping.nested_fields.limit mapping.nested_objects.limit
                mapping.field_name_length.limit mapping.dynamic_properties.lucene_field.limit""");
        // The translog, merges and files.
        add(forms, Form.oneOf("request", "async"), "translog.durability");
        add(forms, SIZE, """
                translog.flush_threshold_size translog.generation_threshold_size translog.retention.size
                flush_after_merge""");
        add(forms, TIME, """
                translog.sync_interval translog.retention.age periodic_flush_interval store.stats_refresh_interval
                soft_deletes.retention_lease.period""");
        add(forms, NUMBER, "soft_deletes.retention.operations codec.compression_level");
        add(forms, FLAG, """
                translog.read_forward soft_deletes.enabled auto_force_merge.enabled check_pending_flush.enabled
                use_compound_file unreferenced_file_cleanup.enabled optimize_auto_generated_id
                force_memory_term_dictionary""");
        add(forms, TEXT, """
                merge.policy merge.policy.* merge.scheduler.* merge.log_byte_size_policy.* merge_on_flush.*
                compound_format store.type store.preload store.fs.fs_lock store.hybrid.* shard.check_on_startup
                optimize_doc_id_lookup.fuzzy_set.*""");
        // Caches, threads and logs.
        add(forms, FLAG, """
                requests.cache.enable queries.cache.enabled load_fixed_bitset_filters_eagerly warmer.enabled
                search.throttled search.concurrent_segment_search.enabled search.star_tree_index.enabled
                query.derived_field.enabled bulk.adaptive_shard_selection.enabled indexing.slowlog.reformat""");
        add(forms, TIME, "search.idle.after search.slowlog.threshold.* indexing.slowlog.threshold.*");
        add(forms, NUMBER, "search.concurrent.max_slice_count aggregation.streaming.min_segment_size");
        add(forms, TEXT, """
                fielddata.cache search.concurrent_segment_search.mode search.slowlog.level indexing.slowlog.level
                indexing.slowlog.source""");
        // Placement.
        add(forms, NUMBER, "priority allocation.max_retries routing.allocation.total_*_per_node");
        add(forms, TIME, "unassigned.node_left.delayed_timeout");
        add(forms, TEXT, "routing.allocation.include._tier_preference");
        add(forms, Form.oneOf("document", "segment"), "replication.type");
        add(
                forms,
                Form.of("[false] or a range such as [0-1]", "false|[0-9]{1,4}-([0-9]{1,4}|all)"),
                "auto_expand_replicas");
        // Notes of older versions and of exported definitions.
        add(forms, FLAG, "mapping.single_type");
        add(forms, NUMBER, "creation_date format");
        // What Kindred always does.
        add(forms, Form.oneOf("true"), "mapper.dynamic mapping.coerce query.parse.allow_unmapped_fields");
        add(forms, Form.oneOf("false"), """
                mapping.ignore_malformed query_string.lenient append_only.enabled auto_expand_search_replicas
                blocks.search_only composite_index context_aware.enabled derived_source.* knn remote_store.enabled
                percolator.map_unmapped_fields_as_text warm""");
        add(forms, Form.oneOf("_none"), "default_pipeline final_pipeline search.default_pipeline");
        add(forms, Form.oneOf("all"), "routing.allocation.enable routing.rebalance.enable");
        add(forms, Form.oneOf("60s", "1m"), "gc_deletes");
        add(forms, Form.oneOf("0"), "number_of_search_replicas");
        add(forms, Form.oneOf("1"), "routing_partition_size");
        add(forms, Form.oneOf("0", "1"), "write.wait_for_active_shards");
        add(forms, EMPTY, """
                sort.field sort.order sort.mode sort.missing data_path routing.allocation.include.*
                routing.allocation.exclude.* routing.allocation.require.*""");
        return forms.buildOrThrow();
    }

    private static void add(ImmutableMap.Builder<String, Form> forms, Form form, String names) {
        List.of(names.split("\\s+")).forEach(name -> forms.put(name, form));
    }
}
