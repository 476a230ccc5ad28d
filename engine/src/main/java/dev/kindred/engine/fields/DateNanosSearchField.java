package dev.kindred.engine.fields;

import dev.kindred.schema.mapping.MappedField;
import java.io.IOException;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FilterNumericDocValues;
import org.apache.lucene.index.FilterSortedNumericDocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SortedNumericDocValues;

/** Dates that are indexed and sorted in nanoseconds. As in OpenSearch, aggregations and scores see milliseconds. */
final class DateNanosSearchField extends DateSearchField {
    private static final long NANOS_PER_MILLI = 1_000_000;

    DateNanosSearchField(MappedField mapped) {
        super(mapped);
    }

    @Override
    public boolean indexMirrorsValues() {
        return false;
    }

    @Override
    public SortedNumericDocValues numbers(LeafReader segment) throws IOException {
        SortedNumericDocValues nanos = exactNumbers(segment);
        NumericDocValues single = DocValues.unwrapSingleton(nanos);
        if (single != null) {
            // Aggregations have a faster path for single values.
            return DocValues.singleton(new FilterNumericDocValues(single) {
                @Override
                public long longValue() throws IOException {
                    return in.longValue() / NANOS_PER_MILLI;
                }
            });
        }
        return new FilterSortedNumericDocValues(nanos) {
            @Override
            public long nextValue() throws IOException {
                return in.nextValue() / NANOS_PER_MILLI;
            }
        };
    }
}
