package dev.kindred.schema.analysis;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.NameList;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The options of analyzers and their parts that are accepted and have no effect. */
final class AnalysisHints {
    private static final Set<String> OF_A_CHAIN = Set.of("tokenizer", "filter", "char_filter");
    private static final Set<String> OF_SYNONYMS = Set.of("updateable", "ignore_case", "tokenizer");

    /** By kind, those that size a buffer or steer a reload, and those that are often given and OpenSearch ignores. */
    private static final Map<String, Set<String>> WITH_ANY_VALUE = Map.ofEntries(
            Map.entry("analyzer.custom", Set.of("stopwords", "language")),
            Map.entry("analyzer.standard", OF_A_CHAIN),
            Map.entry("analyzer.simple", OF_A_CHAIN),
            Map.entry("analyzer.whitespace", OF_A_CHAIN),
            Map.entry("analyzer.keyword", OF_A_CHAIN),
            Map.entry("analyzer.stop", OF_A_CHAIN),
            Map.entry("analyzer.pattern", OF_A_CHAIN),
            Map.entry("analyzer.language", OF_A_CHAIN),
            Map.entry("analyzer.snowball", OF_A_CHAIN),
            Map.entry("char_filter.html_strip", Set.of("read_ahead")),
            Map.entry("tokenizer.keyword", Set.of("buffer_size")),
            Map.entry("tokenizer.path_hierarchy", Set.of("buffer_size")),
            Map.entry("tokenizer.edge_ngram", Set.of("side")),
            Map.entry("filter.ngram", Set.of("token_chars", "side")),
            Map.entry("filter.edge_ngram", Set.of("token_chars")),
            Map.entry("filter.stop", Set.of("language")),
            Map.entry("filter.synonym", OF_SYNONYMS),
            Map.entry("filter.synonym_graph", OF_SYNONYMS),
            Map.entry("filter.limit", Set.of("consume_all_tokens")),
            Map.entry("filter.dictionary_decompounder", Set.of("max_word_size")));

    /** Those that are accepted only with the value that describes what Kindred always does. */
    private static final Map<String, String> WITH_ONE_VALUE = Map.of(
            "analyzer.custom.offset_gap", "1",
            "filter.edge_ngram.side", "front",
            "filter.stop.remove_trailing", "true",
            "filter.synonym.format", "solr",
            "filter.synonym_graph.format", "solr",
            "filter.cjk_bigram.output_unigrams", "false");

    private AnalysisHints() {}

    /**
     * Refuses a hint that would have an effect, and a file that no coordinator has read.
     *
     * @param part "analyzer", "char_filter", "tokenizer" or "filter"
     */
    static void check(String part, Message definition, Map<String, NameList> hints) {
        FieldDescriptor kind = definition.getOneofFieldDescriptor(
                definition.getDescriptorForType().getOneofs().getFirst());
        if (kind == null) {
            return;
        }
        String owner = part + "." + kind.getName();
        hints.forEach((option, value) -> {
            String only = WITH_ONE_VALUE.get(owner + "." + option);
            if (only != null && !value.getNamesList().equals(List.of(only))) {
                throw KindredException.unsupported("any value but [" + only + "] for [" + option + "]");
            }
            if (only == null
                    && !option.equals("version")
                    && !WITH_ANY_VALUE.getOrDefault(owner, Set.of()).contains(option)) {
                throw KindredException.unsupported(
                        "the option " + Values.quote(option) + " of [" + kind.getName() + "]");
            }
        });
        for (FieldDescriptor option :
                ((Message) definition.getField(kind)).getAllFields().keySet()) {
            if (option.getName().endsWith("_path")) {
                throw KindredException.unsupported(
                        "[" + option.getName() + "] here: only the settings of an index or a template can name a file");
            }
        }
    }
}
