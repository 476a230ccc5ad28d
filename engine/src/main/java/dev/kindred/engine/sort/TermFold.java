package dev.kindred.engine.sort;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.QueryContext;
import java.io.IOException;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.jspecify.annotations.Nullable;

/** Picks the least or the greatest term among the documents that hold a hit's sort values. */
final class TermFold implements TermKey.KeyFunction {
    private static final int HOLDERS_BETWEEN_CHECKS = 4_096;

    private final ValueHolders holders;
    private final RandomAccessValues<SortedSetDocValues> values;
    private final boolean greatest;
    private final @Nullable BytesRef standIn;
    private final SearchAccount account;
    private final BytesRefBuilder best = new BytesRefBuilder();
    private boolean found;
    private long visits;

    TermFold(
            QueryContext context,
            SearchField field,
            ValueHolders holders,
            boolean greatest,
            @Nullable BytesRef standIn) {
        this.holders = holders;
        this.values = RandomAccessValues.terms(field, context.searcher().getLeafContexts());
        this.greatest = greatest;
        this.standIn = standIn;
        this.account = context.account();
    }

    @Override
    public @Nullable BytesRef keyOf(int doc) throws IOException {
        found = false;
        holders.visit(doc, this::addTermsOf);
        return found ? best.get() : standIn;
    }

    private void addTermsOf(int holder) throws IOException {
        if (++visits % HOLDERS_BETWEEN_CHECKS == 0) {
            account.checkCancelled();
        }
        SortedSetDocValues terms = values.at(holder);
        if (terms == null) {
            return;
        }
        long ordinal = terms.nextOrd();
        for (int left = terms.docValueCount() - 1; greatest && left > 0; left--) {
            ordinal = terms.nextOrd();
        }
        BytesRef term = terms.lookupOrd(ordinal);
        if (!found || term.compareTo(best.get()) > 0 == greatest) {
            best.copyBytes(term);
            found = true;
        }
    }
}
