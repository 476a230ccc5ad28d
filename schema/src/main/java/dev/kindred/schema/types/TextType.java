package dev.kindred.schema.types;

import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.schema.analysis.AnalysisParts;
import java.util.List;
import java.util.Set;

/** Text that an analyzer splits into words. */
class TextType extends DataType {
    private static final int MAX_POSITION_GAP = 1_000_000;

    private static final Set<String> TERM_VECTORS = Set.of(
            "yes",
            "with_positions",
            "with_offsets",
            "with_positions_offsets",
            "with_positions_payloads",
            "with_positions_offsets_payloads");

    private static final TypeOptions OPTIONS = TypeOptions.INDEXED
            .withFixed(
                    "analyzer",
                    "norms",
                    "index_options",
                    "position_increment_gap",
                    "fielddata",
                    "term_vector",
                    "similarity",
                    "index_phrases",
                    "index_prefixes")
            .withChangeable("search_analyzer", "search_quote_analyzer", "eager_global_ordinals")
            .withDefaults(field -> field.setDocValues(false)
                    .setAnalyzer("default")
                    .setNorms(true)
                    .setIndexOptions(IndexDetail.INDEX_DETAIL_POSITIONS)
                    .setFielddata(false)
                    .setIndexPhrases(false)
                    .setTermVector("no")
                    .setEagerGlobalOrdinals(false));

    TextType() {
        this(FieldType.FIELD_TYPE_TEXT, OPTIONS);
    }

    TextType(FieldType id, TypeOptions options) {
        super(id, ValueKind.STRING, options);
    }

    @Override
    public void normalize(FieldMapping.Builder field) {
        if (field.getSearchQuoteAnalyzer()
                .equals(field.hasSearchAnalyzer() ? field.getSearchAnalyzer() : field.getAnalyzer())) {
            field.clearSearchQuoteAnalyzer();
        }
        if (field.getSearchAnalyzer().equals(field.getAnalyzer())) {
            field.clearSearchAnalyzer();
        }
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        for (String name : List.of(field.getAnalyzer(), field.getSearchAnalyzer(), field.getSearchQuoteAnalyzer())) {
            if (!name.isEmpty()) {
                analysis.analyzer(name);
            }
        }
        int gap = field.getPositionIncrementGap();
        require(gap >= 0 && gap <= MAX_POSITION_GAP, "[position_increment_gap] must be from 0 to " + MAX_POSITION_GAP);
        require(!field.hasTermVector() || TERM_VECTORS.contains(field.getTermVector()), "unknown [term_vector]");
        analysis.similarity(field.getSimilarity());
        require(
                FieldTypes.isIndexed(field) || !(field.hasIndexPrefixes() || field.getIndexPhrases()),
                "[index_prefixes] and [index_phrases] need an indexed field");
        require(!field.getDocValues(), "this type cannot have [doc_values]");
        return this;
    }

    @Override
    public void readText(String text, ValueSink sink) {
        sink.text(text);
    }

    @Override
    public boolean isAnalyzed() {
        return true;
    }
}
