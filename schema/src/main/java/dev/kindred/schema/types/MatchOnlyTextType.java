package dev.kindred.schema.types;

import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.schema.analysis.AnalysisParts;

/** Text whose scores ignore how often a term stands in it, how rare the term is and how long the text. */
final class MatchOnlyTextType extends TextType {
    private static final TypeOptions OPTIONS = TypeOptions.INDEXED
            .withFixed("analyzer", "norms", "index_options", "position_increment_gap", "fielddata")
            .withChangeable("search_analyzer", "search_quote_analyzer", "eager_global_ordinals")
            .withDefaults(field -> field.setDocValues(false)
                    .setAnalyzer("default")
                    .setNorms(false)
                    .setIndexOptions(IndexDetail.INDEX_DETAIL_DOCS)
                    .setFielddata(false)
                    .setEagerGlobalOrdinals(false));

    MatchOnlyTextType() {
        super(FieldType.FIELD_TYPE_MATCH_ONLY_TEXT, OPTIONS);
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        require(!field.hasIndexOptions(), "the [index_options] of this type must be [docs]");
        require(!field.hasNorms(), "this type cannot have [norms]");
        return super.configure(field, analysis);
    }
}
