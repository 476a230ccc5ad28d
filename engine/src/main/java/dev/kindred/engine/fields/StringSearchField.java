package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.values.Values;
import java.util.List;
import org.apache.lucene.document.SortedSetDocValuesField;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TermRangeQuery;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** A field whose values are terms: text, a keyword, a relation or an id. */
abstract class StringSearchField extends SearchField {
    private static final int MAX_BOUND_BYTES = 1000;

    StringSearchField(MappedField mapped, String name, String valuesName) {
        super(mapped, name, valuesName);
    }

    /** The term that a query's value stands for. */
    abstract BytesRef term(Value value);

    @Override
    public Query termQuery(Value value, long nowMillis) {
        checkSearchable();
        return mapped().isIndexed()
                ? new TermQuery(new Term(name(), term(value)))
                : SortedSetDocValuesField.newSlowExactQuery(valuesName(), term(value));
    }

    @Override
    public final Query termsQuery(List<Value> values, long nowMillis) {
        checkSearchable();
        List<BytesRef> terms = values.stream().map(this::term).toList();
        return mapped().isIndexed()
                ? new TermInSetQuery(name(), terms)
                : SortedSetDocValuesField.newSlowSetQuery(valuesName(), terms);
    }

    @Override
    Query rangeQuery(Bounds bounds, long nowMillis) {
        return between(bound(bounds.lower()), bounds.includesLower(), bound(bounds.upper()), bounds.includesUpper());
    }

    final Query between(
            @Nullable BytesRef lower, boolean includesLower, @Nullable BytesRef upper, boolean includesUpper) {
        return mapped().isIndexed()
                ? new TermRangeQuery(name(), lower, upper, includesLower, includesUpper)
                : SortedSetDocValuesField.newSlowRangeQuery(valuesName(), lower, upper, includesLower, includesUpper);
    }

    /** Visits every term, so it is for the fields that have neither norms nor doc values. */
    final Query anyTermQuery() {
        return mapped().isIndexed()
                ? new TermRangeQuery(name(), null, null, true, true)
                : new MatchNoDocsQuery("not indexed");
    }

    final @Nullable BytesRef bound(Value value) {
        if (Values.isNull(value)) {
            return null;
        }
        BytesRef term = term(value);
        // Lucene compiles a range of terms to an automaton, with a state for each byte.
        if (term.length > MAX_BOUND_BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "the bound of a range is limited to " + MAX_BOUND_BYTES + " bytes");
        }
        return term;
    }
}
