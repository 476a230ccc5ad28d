package dev.kindred.engine.fields;

import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.MappedField;

/** Which class is the Lucene side of each type. */
final class SearchFields {
    private SearchFields() {}

    static SearchField of(MappedField mapped, IndexSchema schema, Analyzers analyzers) {
        return switch (mapped.type().id()) {
            case FIELD_TYPE_TEXT, FIELD_TYPE_MATCH_ONLY_TEXT -> new TextSearchField(mapped, analyzers);
            case FIELD_TYPE_SEARCH_AS_YOU_TYPE -> SearchAsYouTypeField.of(mapped, schema, analyzers);
            case FIELD_TYPE_CONSTANT_KEYWORD -> new ConstantKeywordSearchField(mapped);
            case FIELD_TYPE_FLAT_OBJECT -> new FlatObjectSearchField(mapped);
            case FIELD_TYPE_INTEGER_RANGE,
                    FIELD_TYPE_LONG_RANGE,
                    FIELD_TYPE_FLOAT_RANGE,
                    FIELD_TYPE_DOUBLE_RANGE,
                    FIELD_TYPE_DATE_RANGE,
                    FIELD_TYPE_IP_RANGE -> new RangeSearchField(mapped);
            case FIELD_TYPE_GEO_POINT -> new GeoPointSearchField(mapped);
            case FIELD_TYPE_KEYWORD, FIELD_TYPE_WILDCARD -> new KeywordSearchField(mapped, analyzers);
            case FIELD_TYPE_BINARY ->
                mapped.hasDocValues() ? new BinarySearchField(mapped) : new KeywordSearchField(mapped, analyzers);
            case FIELD_TYPE_JOIN -> new KeywordSearchField(mapped, mapped.path(), mapped.path(), true);
            case FIELD_TYPE_LONG,
                    FIELD_TYPE_UNSIGNED_LONG,
                    FIELD_TYPE_INTEGER,
                    FIELD_TYPE_SHORT,
                    FIELD_TYPE_BYTE,
                    FIELD_TYPE_DOUBLE,
                    FIELD_TYPE_FLOAT,
                    FIELD_TYPE_HALF_FLOAT,
                    FIELD_TYPE_SCALED_FLOAT -> new NumberSearchField(mapped);
            case FIELD_TYPE_BOOLEAN -> new BooleanSearchField(mapped);
            case FIELD_TYPE_DATE -> new DateSearchField(mapped);
            case FIELD_TYPE_DATE_NANOS -> new DateNanosSearchField(mapped);
            case FIELD_TYPE_IP -> new IpSearchField(mapped);
            case FIELD_TYPE_OBJECT, FIELD_TYPE_NESTED, FIELD_TYPE_ALIAS, UNRECOGNIZED ->
                throw new IllegalArgumentException("[" + mapped.path() + "] holds no values");
        };
    }
}
