package dev.kindred.engine.fields;

import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;

/** A keyword that only the mapping holds. Every document has it, even one that is older than the field. */
public final class ConstantKeywordSearchField extends SearchField {
    private final String value;

    ConstantKeywordSearchField(MappedField mapped) {
        super(mapped);
        this.value = mapped.definition().getValue();
    }

    /** Matches every document if the value passes a test, and otherwise none. */
    public Query matching(Predicate<String> test) {
        return test.test(value) ? existsQuery() : MatchNoDocsQuery.INSTANCE;
    }

    @Override
    public Query termQuery(Value term, long nowMillis) {
        return matching(Values.toText(term)::equals);
    }

    @Override
    public Query termsQuery(List<Value> terms, long nowMillis) {
        return matching(own -> terms.stream().map(Values::toText).anyMatch(own::equals));
    }

    @Override
    public Query existsQuery() {
        return new ConstantScoreQuery(
                nestedPath().isEmpty() ? MetaFields.rootDocuments() : MetaFields.nestedDocuments(nestedPath()));
    }

    @Override
    public boolean indexesItsDocValues() {
        return false;
    }

    @Override
    public SortedSetDocValues terms(LeafReader segment) {
        return DocValues.singleton(new Constant(new BytesRef(value), DocIdSetIterator.all(segment.maxDoc())));
    }

    @Override
    Query rangeQuery(Bounds bounds, long nowMillis) {
        return matching(own ->
                lies(1, bounds.lower(), bounds.includesLower()) && lies(-1, bounds.upper(), bounds.includesUpper()));
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, layoutWith(DocValuesType.NONE)) {};
    }

    /** @param side 1 for above the bound, and -1 for below */
    private boolean lies(int side, Value bound, boolean inclusive) {
        int order = Values.isNull(bound) ? side : Integer.signum(Values.compareCodePoints(value, Values.toText(bound)));
        return order == side || (order == 0 && inclusive);
    }

    private static final class Constant extends SortedDocValues {
        private final BytesRef term;
        private final DocIdSetIterator documents;

        Constant(BytesRef term, DocIdSetIterator documents) {
            this.term = term;
            this.documents = documents;
        }

        @Override
        public int ordValue() {
            return 0;
        }

        @Override
        public BytesRef lookupOrd(int ordinal) {
            return term;
        }

        @Override
        public int getValueCount() {
            return 1;
        }

        @Override
        public boolean advanceExact(int target) throws IOException {
            return documents.docID() == target || documents.advance(target) == target;
        }

        @Override
        public int docID() {
            return documents.docID();
        }

        @Override
        public int nextDoc() throws IOException {
            return documents.nextDoc();
        }

        @Override
        public int advance(int target) throws IOException {
            return documents.advance(target);
        }

        @Override
        public long cost() {
            return documents.cost();
        }
    }
}
