package dev.kindred.engine.joins.matches;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** A weight whose cost can be asked before it runs, without looking its terms up twice. */
public final class SegmentScorers {
    private final IndexSearcher searcher;
    private final ScoreMode scoreMode;
    private final @Nullable LoneTerm loneTerm;
    private final @Nullable ScorerSupplier[] suppliers;
    private final boolean[] ready;

    /** For a lone term, made only if it is asked for. */
    private @Nullable Weight weight;

    public SegmentScorers(IndexSearcher searcher, Query query, ScoreMode scoreMode) throws IOException {
        Query rewritten = searcher.rewrite(query);
        this.loneTerm = LoneTerm.of(searcher, rewritten, scoreMode);
        this.searcher = searcher;
        this.scoreMode = scoreMode;
        this.weight = loneTerm == null ? searcher.createWeight(rewritten, scoreMode, 1) : null;
        this.suppliers = new ScorerSupplier[searcher.getLeafContexts().size()];
        this.ready = new boolean[suppliers.length];
    }

    public Weight weight() throws IOException {
        if (weight == null) {
            weight = searcher.createWeight(requireNonNull(loneTerm).asQuery(), scoreMode, 1);
        }
        return weight;
    }

    /** Null unless the query is just one term. */
    @Nullable
    LoneTerm loneTerm() {
        return loneTerm;
    }

    public long cost(LeafReaderContext leaf) throws IOException {
        if (loneTerm != null) {
            return loneTerm.count(leaf);
        }
        ScorerSupplier supplier = peek(leaf);
        return supplier == null
                ? 0
                : Math.clamp(supplier.cost(), 1, leaf.reader().maxDoc());
    }

    /** A supplier that has not been used, or null if nothing in the segment matches. */
    public @Nullable ScorerSupplier take(LeafReaderContext leaf) throws IOException {
        ScorerSupplier supplier = peek(leaf);
        ready[leaf.ord] = false;
        return supplier;
    }

    private @Nullable ScorerSupplier peek(LeafReaderContext leaf) throws IOException {
        if (!ready[leaf.ord]) {
            suppliers[leaf.ord] = weight().scorerSupplier(leaf);
            ready[leaf.ord] = true;
        }
        return suppliers[leaf.ord];
    }
}
