package dev.kindred.engine.aggregations.values;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.aggregations.execution.Workspace;
import java.io.IOException;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * The terms of each document, as rising ordinals of the segment. The term that stands in for a missing one has the
 * ordinal after the segment's last.
 */
public final class TermCursor extends Cursor {
    private final SortedSetDocValues terms;
    private final @Nullable BytesRef missing;
    private final int termCount;

    TermCursor(SortedSetDocValues terms, @Nullable BytesRef missing, Workspace workspace) {
        super(workspace);
        this.terms = terms;
        this.missing = missing;
        this.termCount = Math.toIntExact(terms.getValueCount());
    }

    /** Every ordinal is below this. */
    public int ordinalBound() {
        return termCount + 1;
    }

    public boolean isMissing(long ordinal) {
        return ordinal == termCount;
    }

    /** Valid until the next call. Terms are compressed in blocks, so this is cheapest by rising ordinal. */
    public BytesRef term(long ordinal) throws IOException {
        return isMissing(ordinal) ? requireNonNull(missing) : terms.lookupOrd(ordinal);
    }

    /** The ordinal of a term; or, if the segment lacks it, minus one minus the ordinal that it would have. */
    public long seek(BytesRef term) throws IOException {
        if (termCount == 0 && missing != null) {
            int order = term.compareTo(missing);
            return order == 0 ? 0 : order < 0 ? -1 : -2;
        }
        return terms.lookupTerm(term);
    }

    @Override
    protected void read(int doc) throws IOException {
        if (terms.advanceExact(doc)) {
            for (int left = terms.docValueCount(); left > 0; left--) {
                add(terms.nextOrd());
            }
        } else if (missing != null) {
            add(termCount);
        }
    }
}
