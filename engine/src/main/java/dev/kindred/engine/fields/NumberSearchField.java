package dev.kindred.engine.fields;

import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.OptionalLong;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;

/** A number of any type, held as the long that its codec gives. */
class NumberSearchField extends SearchField {
    NumberSearchField(MappedField mapped) {
        super(mapped);
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        OptionalLong term = codec().encodeTerm(value);
        return between(term, term);
    }

    @Override
    public Query termsQuery(List<Value> values, long nowMillis) {
        return anyOf(values.stream()
                .flatMapToLong(value -> codec().encodeTerm(value).stream())
                .toArray());
    }

    @Override
    public Query existsQuery() {
        if (hasDocValues()) {
            return new FieldExistsQuery(valuesName());
        }
        return mapped().isIndexed() ? between(Long.MIN_VALUE, Long.MAX_VALUE) : new MatchNoDocsQuery("not indexed");
    }

    @Override
    public boolean indexMirrorsValues() {
        return mapped().isIndexed();
    }

    @Override
    Query rangeQuery(Bounds bounds, long nowMillis) {
        return between(
                Values.isNull(bounds.lower())
                        ? OptionalLong.of(Long.MIN_VALUE)
                        : codec().encodeLower(
                                        encodable(bounds.lower(), !bounds.includesLower(), bounds, nowMillis),
                                        bounds.includesLower()),
                Values.isNull(bounds.upper())
                        ? OptionalLong.of(Long.MAX_VALUE)
                        : codec().encodeUpper(
                                        encodable(bounds.upper(), bounds.includesUpper(), bounds, nowMillis),
                                        bounds.includesUpper()));
    }

    /** The number that one end of a range stands for; its greatest, if it stands for several and rounds up. */
    Value encodable(Value bound, boolean roundUp, Bounds bounds, long nowMillis) {
        return bound;
    }

    /** Matches the encoded values from one to another, both included. */
    Query between(long least, long greatest) {
        return either(
                () -> LongPoint.newRangeQuery(name(), least, greatest),
                () -> SortedNumericDocValuesField.newSlowRangeQuery(valuesName(), least, greatest));
    }

    final Query anyOf(long[] encoded) {
        return either(
                () -> LongPoint.newSetQuery(name(), encoded),
                () -> SortedNumericDocValuesField.newSlowSetQuery(valuesName(), encoded));
    }

    private Query between(OptionalLong least, OptionalLong greatest) {
        checkSearchable();
        if (least.isEmpty() || greatest.isEmpty() || least.getAsLong() > greatest.getAsLong()) {
            return new MatchNoDocsQuery("no value of the type is in range");
        }
        return between(least.getAsLong(), greatest.getAsLong());
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, pointLayout(Long.BYTES, DocValuesType.SORTED_NUMERIC)) {
            @Override
            void addNumber(Document document, long encoded, FieldType layout) {
                document.add(new PointField(name(), encoded, layout));
            }
        };
    }

    /** A point with its doc value. */
    private static final class PointField extends Field {
        PointField(String name, long encoded, FieldType layout) {
            super(name, layout);
            fieldsData = encoded;
        }

        @Override
        public BytesRef binaryValue() {
            return LongPoint.pack((Long) fieldsData);
        }
    }
}
