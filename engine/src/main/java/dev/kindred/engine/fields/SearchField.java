package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.core.KeywordAnalyzer;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.IndexOrDocValuesQuery;
import org.apache.lucene.search.Query;

/**
 * A field as a search sees it. A value that does not suit the field is an illegal argument, and so is a use that its
 * mapping does not allow.
 *
 * <p>Doc values are of two kinds: {@link #numbers} for numbers, dates and booleans, and {@link #terms} for the rest.
 */
public abstract sealed class SearchField permits StringSearchField, NumberSearchField, IpSearchField {
    static final Analyzer VERBATIM = new KeywordAnalyzer();

    private final MappedField mapped;
    private final String name;
    private final String valuesName;

    /** The name of the doc values is empty if there are none. */
    SearchField(MappedField mapped, String name, String valuesName) {
        this.mapped = mapped;
        this.name = name;
        this.valuesName = valuesName;
    }

    SearchField(MappedField mapped) {
        this(mapped, mapped.path(), mapped.hasDocValues() ? mapped.path() : "");
    }

    /** The mapping; that of its target, for an alias. */
    public final MappedField mapped() {
        return mapped;
    }

    /** The Lucene field of its terms or points. */
    public final String name() {
        return name;
    }

    /** The Lucene field of its doc values. Refuses a field that has none. */
    public final String valuesName() {
        requireDocValues();
        return valuesName;
    }

    public final void requireDocValues() {
        if (!hasDocValues()) {
            throw KindredException.illegalArgument(
                    "cannot sort or aggregate on " + describe() + ", which has no doc values"
                            + (type() == FieldType.FIELD_TYPE_TEXT
                                    ? "; use a keyword field, such as a multi-field of it"
                                    : ""));
        }
    }

    public final FieldType type() {
        return mapped.type();
    }

    /** The nested object whose documents hold the field; empty for the root. */
    public final String nestedPath() {
        return mapped.nestedPath();
    }

    public final boolean hasDocValues() {
        return !valuesName.isEmpty();
    }

    /** Whether its doc values are {@link #numbers}. */
    public final boolean isNumeric() {
        return this instanceof NumberSearchField;
    }

    /** Whether it has strings in the term index, as prefix, wildcard and fuzzy queries need. */
    public final boolean hasTerms() {
        return this instanceof StringSearchField && mapped.isIndexed();
    }

    public final boolean hasPositions() {
        return hasTerms()
                && type() == FieldType.FIELD_TYPE_TEXT
                && !mapped.definition().getIndexOptions().equals(IndexDetail.INDEX_DETAIL_DOCS)
                && !mapped.definition().getIndexOptions().equals(IndexDetail.INDEX_DETAIL_FREQS);
    }

    /** For a keyword, its normalizer. A field that is not text has one that keeps a value whole. */
    public Analyzer indexAnalyzer() {
        return VERBATIM;
    }

    public Analyzer searchAnalyzer() {
        return indexAnalyzer();
    }

    public Analyzer quoteAnalyzer() {
        return searchAnalyzer();
    }

    /** Each document's values in ascending order, as {@link #codec} encodes them. Its points hold the same longs. */
    public final SortedNumericDocValues numbers(LeafReader segment) throws IOException {
        if (!isNumeric()) {
            throw KindredException.illegalArgument(describe() + " is not a number, a date or a boolean");
        }
        return DocValues.getSortedNumeric(segment, valuesName());
    }

    /** Each document's distinct values, in UTF-8 or as 16-byte addresses. */
    public final SortedSetDocValues terms(LeafReader segment) throws IOException {
        if (isNumeric()) {
            throw KindredException.illegalArgument(describe() + " does not hold strings");
        }
        return DocValues.getSortedSet(segment, valuesName());
    }

    public final NumberCodec codec() {
        return mapped.codec();
    }

    /** Matches a value without analyzing it, and scores as OpenSearch does. Dates may be relative to the given time. */
    public abstract Query termQuery(Value value, long nowMillis);

    /** Matches any of some values. */
    public abstract Query termsQuery(List<Value> values, long nowMillis);

    public final Query rangeQuery(RangeQuery range, long nowMillis) {
        checkSearchable();
        Bounds bounds = Bounds.of(range);
        return Values.isNull(bounds.lower()) && Values.isNull(bounds.upper())
                ? existsQuery()
                : rangeQuery(bounds, nowMillis);
    }

    /** Matches the documents that have an indexed value. */
    public abstract Query existsQuery();

    abstract Query rangeQuery(Bounds bounds, long nowMillis);

    final void checkSearchable() {
        if (!mapped.isIndexed() && (!hasDocValues() || type() == FieldType.FIELD_TYPE_TEXT)) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY, "cannot search on " + describe() + ", since it is not indexed");
        }
    }

    /** The query that the field's structures allow. With both, Lucene picks the cheaper for each segment. */
    final Query either(Supplier<Query> byIndex, Supplier<Query> byDocValues) {
        checkSearchable();
        if (!mapped.isIndexed()) {
            return byDocValues.get();
        }
        return hasDocValues() ? new IndexOrDocValuesQuery(byIndex.get(), byDocValues.get()) : byIndex.get();
    }

    private String describe() {
        return "the field [" + mapped.path() + "] of type [" + FieldTypes.nameOf(type()) + "]";
    }
}
