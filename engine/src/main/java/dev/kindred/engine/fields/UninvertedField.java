package dev.kindred.engine.fields;

import dev.kindred.engine.analysis.Analyzers;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.schema.mapping.MappedField;
import java.io.IOException;
import java.util.IdentityHashMap;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedSetDocValues;

/** Text without doc values, as one search sorts or aggregates on it: each segment is uninverted at first use. */
final class UninvertedField extends TextSearchField {
    private final SearchAccount account;
    private final IdentityHashMap<LeafReader, UninvertedTerms> bySegment = new IdentityHashMap<>();

    UninvertedField(MappedField mapped, Analyzers analyzers, SearchAccount account) {
        super(mapped, analyzers, true);
        this.account = account;
    }

    @Override
    public synchronized SortedSetDocValues terms(LeafReader segment) throws IOException {
        UninvertedTerms terms = bySegment.get(segment);
        if (terms == null) {
            terms = new UninvertedTerms(segment, name(), account);
            bySegment.put(segment, terms);
        }
        return terms.open();
    }
}
