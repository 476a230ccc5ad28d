package dev.kindred.engine.fields;

import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.InvertableType;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.util.BytesRef;

/** The terms T and F, which score by their rarity as in OpenSearch, and the doc values 1 and 0. */
final class BooleanSearchField extends NumberSearchField {
    private static final BytesRef TRUE = new BytesRef("T");
    private static final BytesRef FALSE = new BytesRef("F");

    BooleanSearchField(MappedField mapped) {
        super(mapped);
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        return is(Values.toBoolean(value));
    }

    @Override
    public Query termsQuery(List<Value> values, long nowMillis) {
        List<Boolean> distinct =
                values.stream().map(Values::toBoolean).distinct().toList();
        return switch (distinct.size()) {
            case 0 -> new MatchNoDocsQuery("no terms");
            case 1 -> is(distinct.getFirst());
            default -> between(0, 1);
        };
    }

    @Override
    Value encodable(Value bound, boolean roundUp, Bounds bounds, long nowMillis) {
        return Values.of(Values.toBoolean(bound) ? 1L : 0L);
    }

    @Override
    Query between(long least, long greatest) {
        List<BytesRef> terms = LongStream.of(0, 1)
                .filter(value -> value >= least && value <= greatest)
                .mapToObj(value -> value == 1 ? TRUE : FALSE)
                .toList();
        if (terms.size() == 1 && mapped().isIndexed()) {
            return new TermQuery(new Term(name(), terms.getFirst()));
        }
        return either(
                () -> new TermInSetQuery(name(), terms),
                () -> SortedNumericDocValuesField.newSlowRangeQuery(valuesName(), least, greatest));
    }

    /** As in OpenSearch, a list or a range that comes to one boolean is a term, and keeps its score. */
    @Override
    public Query scoredAsSet(Query query) {
        return query;
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, termLayout(DocValuesType.SORTED_NUMERIC)) {
            @Override
            void addNumber(Document document, long encoded, FieldType layout) {
                document.add(new BooleanField(name(), encoded, layout));
            }
        };
    }

    private Query is(boolean value) {
        return between(value ? 1 : 0, value ? 1 : 0);
    }

    /** A term with its doc value. */
    private static final class BooleanField extends Field {
        BooleanField(String name, long encoded, FieldType layout) {
            super(name, layout);
            fieldsData = encoded;
        }

        @Override
        public BytesRef binaryValue() {
            return (Long) fieldsData != 0 ? TRUE : FALSE;
        }

        @Override
        public InvertableType invertableType() {
            return InvertableType.BINARY;
        }
    }
}
