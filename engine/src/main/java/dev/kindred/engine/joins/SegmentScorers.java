package dev.kindred.engine.joins;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** A weight whose cost can be asked before it runs, without looking its terms up twice. */
final class SegmentScorers {
    private final Weight weight;
    private final @Nullable LoneTerm loneTerm;
    private final @Nullable ScorerSupplier[] suppliers;
    private final boolean[] ready;

    SegmentScorers(IndexSearcher searcher, Query query, ScoreMode scoreMode) throws IOException {
        Query rewritten = searcher.rewrite(query);
        this.loneTerm = LoneTerm.of(searcher, rewritten, scoreMode);
        this.weight = searcher.createWeight(loneTerm == null ? rewritten : loneTerm.asQuery(), scoreMode, 1);
        this.suppliers = new ScorerSupplier[searcher.getLeafContexts().size()];
        this.ready = new boolean[suppliers.length];
    }

    Weight weight() {
        return weight;
    }

    /** Null unless the query is just one term. */
    @Nullable
    LoneTerm loneTerm() {
        return loneTerm;
    }

    long cost(LeafReaderContext leaf) throws IOException {
        ScorerSupplier supplier = peek(leaf);
        return supplier == null
                ? 0
                : Math.clamp(supplier.cost(), 1, leaf.reader().maxDoc());
    }

    /** A supplier that has not been used, or null if nothing in the segment matches. */
    @Nullable
    ScorerSupplier take(LeafReaderContext leaf) throws IOException {
        ScorerSupplier supplier = peek(leaf);
        ready[leaf.ord] = false;
        return supplier;
    }

    private @Nullable ScorerSupplier peek(LeafReaderContext leaf) throws IOException {
        if (!ready[leaf.ord]) {
            suppliers[leaf.ord] = weight.scorerSupplier(leaf);
            ready[leaf.ord] = true;
        }
        return suppliers[leaf.ord];
    }
}
