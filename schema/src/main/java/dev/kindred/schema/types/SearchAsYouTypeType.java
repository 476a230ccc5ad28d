package dev.kindred.schema.types;

import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.schema.analysis.AnalysisParts;

/** Text that is also indexed as shingles of words and as their prefixes, in {@link FieldTypes#impliedFields}. */
final class SearchAsYouTypeType extends TextType {
    private static final int MAX_SHINGLE_SIZE = 4;
    private static final TypeOptions OPTIONS = TypeOptions.INDEXED
            .withFixed("analyzer", "norms", "index_options", "term_vector", "similarity", "max_shingle_size")
            .withChangeable("search_analyzer", "search_quote_analyzer")
            .withDefaults(field -> field.setDocValues(false)
                    .setAnalyzer("default")
                    .setNorms(true)
                    .setIndexOptions(IndexDetail.INDEX_DETAIL_POSITIONS)
                    .setTermVector("no")
                    .setMaxShingleSize(FieldTypes.DEFAULT_SHINGLE_SIZE));

    SearchAsYouTypeType() {
        super(FieldType.FIELD_TYPE_SEARCH_AS_YOU_TYPE, OPTIONS);
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        require(
                !field.hasMaxShingleSize()
                        || (field.getMaxShingleSize() >= 2 && field.getMaxShingleSize() <= MAX_SHINGLE_SIZE),
                "[max_shingle_size] must be from 2 to " + MAX_SHINGLE_SIZE);
        for (String name : FieldTypes.impliedFields(field)) {
            require(!field.containsFields(name), "the multi-field [" + name + "] is one that the type makes itself");
        }
        return super.configure(field, analysis);
    }
}
