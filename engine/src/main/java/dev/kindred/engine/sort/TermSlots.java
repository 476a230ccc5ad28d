package dev.kindred.engine.sort;

import dev.kindred.engine.budget.SearchAccount;
import org.apache.lucene.util.BytesRef;

/** Accounts for the terms that a comparator copies into its slots, which may each be 32 KB long. */
final class TermSlots {
    /** Terms up to this length are covered by what {@link HitOrder} reserves for each key. */
    private static final int SHORT_TERM_BYTES = 64;

    private final SearchAccount account;
    private final int slots;
    private long copiedBytes;
    private int longestBytes;
    private long reservedBytes;

    TermSlots(SearchAccount account, int slots) {
        this.account = account;
        this.slots = slots;
    }

    BytesRef copying(BytesRef term) {
        if (term.length > SHORT_TERM_BYTES) {
            copiedBytes += term.length;
            longestBytes = Math.max(longestBytes, term.length);
            long heldAtMost = Math.min(copiedBytes, (long) slots * longestBytes);
            account.reserve(heldAtMost - reservedBytes, "the sort values of the best hits");
            reservedBytes = heldAtMost;
        }
        return term;
    }
}
