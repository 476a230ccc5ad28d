package dev.kindred.engine.sort;

import dev.kindred.engine.budget.SearchAccount;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Says whether documents match a filter, in any order. A segment is searched once, when it is first asked about. */
public final class MatchSet {
    private final IndexSearcher searcher;
    private final Query filter;
    private final SearchAccount account;
    private final List<LeafReaderContext> leaves;
    private final @Nullable Bits[] matches;
    private @Nullable Weight weight;

    public MatchSet(IndexSearcher searcher, Query filter, SearchAccount account) {
        this.searcher = searcher;
        this.filter = filter;
        this.account = account;
        this.leaves = searcher.getLeafContexts();
        this.matches = new Bits[leaves.size()];
    }

    /** @param doc by reader-wide number */
    public boolean contains(int doc) throws IOException {
        LeafReaderContext leaf = leaves.get(ReaderUtil.subIndex(doc, leaves));
        Bits bits = matches[leaf.ord];
        if (bits == null) {
            bits = search(leaf);
            matches[leaf.ord] = bits;
        }
        return bits.get(doc - leaf.docBase);
    }

    private Bits search(LeafReaderContext leaf) throws IOException {
        account.checkCancelled();
        if (weight == null) {
            weight = searcher.createWeight(searcher.rewrite(filter), ScoreMode.COMPLETE_NO_SCORES, 1);
        }
        int maxDoc = leaf.reader().maxDoc();
        Scorer scorer = weight.scorer(leaf);
        if (scorer == null) {
            return new Bits.MatchNoBits(maxDoc);
        }
        account.reserve(maxDoc / Byte.SIZE, "the matches of a filter");
        return org.apache.lucene.util.BitSet.of(scorer.iterator(), maxDoc);
    }
}
