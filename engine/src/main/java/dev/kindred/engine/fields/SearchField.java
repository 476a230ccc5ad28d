package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.core.KeywordAnalyzer;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexOrDocValuesQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * The Lucene side of a field: how its values are indexed, searched and read. A value that does not suit the field is an illegal argument, and so is a use that its
 * mapping does not allow.
 *
 * <p>Doc values are of two kinds: {@link #numbers} for numbers, dates and booleans, and {@link #terms} for the rest.
 */
public abstract class SearchField {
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
                            + (type().isAnalyzed() ? "; use a keyword field, such as a multi-field of it" : ""));
        }
    }

    public final DataType type() {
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
        return type().isNumeric();
    }

    /** Whether it has strings in the term index, as prefix, wildcard and fuzzy queries need. */
    public final boolean hasTerms() {
        return type().valueKind() == DataType.ValueKind.STRING && mapped.isIndexed();
    }

    /** Whether the terms in its index are those of its doc values, so that a sort can skip by them. */
    public boolean indexesItsDocValues() {
        return type().isKeyword() && mapped.isIndexed();
    }

    /** What each of its terms starts with, if it shares its Lucene field with others. */
    public String termPrefix() {
        return "";
    }

    /** A query for a prefix that is quicker than a walk through the terms, if the field has one. */
    public @Nullable Query indexedPrefixQuery(String prefix) {
        return null;
    }

    public final boolean hasPositions() {
        return hasTerms()
                && type().isAnalyzed()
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

    /** Each document's values in ascending order, as aggregations and score functions see them: dates in milliseconds. */
    public SortedNumericDocValues numbers(LeafReader segment) throws IOException {
        return exactNumbers(segment);
    }

    /** Like {@link #numbers}, exactly as the type encodes them. The field's points hold the same longs. */
    public final SortedNumericDocValues exactNumbers(LeafReader segment) throws IOException {
        if (!isNumeric()) {
            throw KindredException.illegalArgument(describe() + " is not a number, a date or a boolean");
        }
        return DocValues.getSortedNumeric(segment, valuesName());
    }

    /** Each document's distinct values, in UTF-8 or as 16-byte addresses. */
    public SortedSetDocValues terms(LeafReader segment) throws IOException {
        if (isNumeric() || type().valueKind() == DataType.ValueKind.NONE) {
            throw KindredException.illegalArgument(describe() + " does not hold strings");
        }
        return DocValues.getSortedSet(segment, valuesName());
    }

    public final NumberCodec codec() {
        return type().codec();
    }

    /** Whether its postings hold just what {@link #terms} gives, or its points just what {@link #numbers} gives. */
    public boolean indexMirrorsValues() {
        return false;
    }

    /** Matches a value without analyzing it, and scores as OpenSearch does. Dates may be relative to the given time. */
    public abstract Query termQuery(Value value, long nowMillis);

    /** Matches any of some values. */
    public abstract Query termsQuery(List<Value> values, long nowMillis);

    /** Like {@link #termsQuery}, for dates that a look-up read from another field, as milliseconds since the epoch. */
    public Query epochMillisQuery(List<Value> values, long nowMillis) {
        return termsQuery(values, nowMillis);
    }

    public final Query rangeQuery(RangeQuery range, long nowMillis) {
        checkSearchable();
        Bounds bounds = Bounds.of(range);
        return Values.isNull(bounds.lower()) && Values.isNull(bounds.upper())
                ? existsQuery()
                : rangeQuery(bounds, nowMillis);
    }

    /** Matches the documents that have an indexed value. */
    public abstract Query existsQuery();

    /** The query for a list or a range of values, with the score that OpenSearch gives it. */
    public Query scoredAsSet(Query query) {
        return new ConstantScoreQuery(query);
    }

    abstract Query rangeQuery(Bounds bounds, long nowMillis);

    abstract FieldIndexer newIndexer();

    /** A layout with no index yet, and with doc values of a kind if the field has any. */
    final FieldType layoutWith(DocValuesType docValues) {
        FieldType layout = new FieldType();
        layout.setTokenized(false);
        layout.setDocValuesType(mapped.hasDocValues() ? docValues : DocValuesType.NONE);
        return layout;
    }

    /** The layout of points of one dimension. */
    final FieldType pointLayout(int bytes, DocValuesType docValues) {
        FieldType layout = layoutWith(docValues);
        if (mapped.isIndexed()) {
            layout.setDimensions(1, bytes);
        }
        return layout;
    }

    /** The layout of terms, with the detail and the norms that the mapping asks for. */
    final FieldType termLayout(DocValuesType docValues) {
        FieldType layout = layoutWith(docValues);
        FieldMapping definition = mapped.definition();
        layout.setTokenized(type().isAnalyzed());
        if (mapped.isIndexed()) {
            boolean freqs = definition.getIndexOptions() == IndexDetail.INDEX_DETAIL_FREQS;
            layout.setIndexOptions(
                    hasPositions()
                            ? IndexOptions.DOCS_AND_FREQS_AND_POSITIONS
                            : freqs ? IndexOptions.DOCS_AND_FREQS : IndexOptions.DOCS);
            layout.setOmitNorms(definition.hasNorms() ? !definition.getNorms() : !type().isAnalyzed());
        }
        return layout;
    }

    final void checkSearchable() {
        if (!mapped.isIndexed() && (!hasDocValues() || type().isAnalyzed())) {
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

    final String describe() {
        return "the field [" + mapped.path() + "] of type [" + type().name() + "]";
    }
}
