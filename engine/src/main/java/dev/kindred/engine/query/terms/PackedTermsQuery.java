package dev.kindred.engine.query.terms;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.terms.PackedTermsReader;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.ConstantScoreScorerSupplier;
import org.apache.lucene.search.ConstantScoreWeight;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Matches the documents that hold any of up to millions of packed values. It unpacks a batch at a time and gathers the
 * matches into a bit set a segment, so its memory depends on the shard and not on the values. That is done once, when it
 * is first run, so it serves one searcher.
 */
final class PackedTermsQuery extends Query {
    private static final int BATCH_TERMS = 16_384;
    private static final int BATCH_BYTES = 1 << 20;

    private final PackedTerms terms;
    private final Function<List<Value>, Query> matchAny;
    private final SearchAccount account;
    private @Nullable List<FixedBitSet> matches;

    /** @param matchAny makes the query for a batch */
    private PackedTermsQuery(PackedTerms terms, Function<List<Value>, Query> matchAny, SearchAccount account) {
        this.terms = terms;
        this.matchAny = matchAny;
        this.account = account;
    }

    /** An ordinary query if the values fit in one batch, as those of one document do. */
    static Query of(PackedTerms terms, Function<List<Value>, Query> matchAny, SearchAccount account) {
        PackedTermsReader reader = new PackedTermsReader(terms);
        List<Value> batch = nextBatch(reader);
        return reader.next() ? new PackedTermsQuery(terms, matchAny, account) : matchAny.apply(batch);
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode mode, float boost) throws IOException {
        if (matches == null) {
            matches = findMatches(searcher);
        }
        List<FixedBitSet> bySegment = matches;
        return new ConstantScoreWeight(this, boost) {
            @Override
            public ScorerSupplier scorerSupplier(LeafReaderContext segment) {
                FixedBitSet bits = bySegment.get(segment.ord);
                return ConstantScoreScorerSupplier.fromIterator(
                        new BitSetIterator(bits, bits.approximateCardinality()), score(), mode, bits.length());
            }

            @Override
            public boolean isCacheable(LeafReaderContext segment) {
                return false;
            }
        };
    }

    private List<FixedBitSet> findMatches(IndexSearcher searcher) throws IOException {
        account.reserve(searcher.getIndexReader().maxDoc() / Byte.SIZE, "the matches of a [terms] look-up");
        List<FixedBitSet> found = searcher.getLeafContexts().stream()
                .map(segment -> new FixedBitSet(segment.reader().maxDoc()))
                .toList();
        PackedTermsReader reader = new PackedTermsReader(terms);
        for (List<Value> batch = nextBatch(reader); !batch.isEmpty(); batch = nextBatch(reader)) {
            // Not through the searcher, whose query cache would keep every batch.
            Weight weight =
                    searcher.rewrite(matchAny.apply(batch)).createWeight(searcher, ScoreMode.COMPLETE_NO_SCORES, 1);
            for (LeafReaderContext segment : searcher.getLeafContexts()) {
                account.checkCancelled();
                Scorer scorer = weight.scorer(segment);
                if (scorer != null) {
                    found.get(segment.ord).or(scorer.iterator());
                }
            }
        }
        return found;
    }

    private static List<Value> nextBatch(PackedTermsReader reader) {
        List<Value> batch = new ArrayList<>();
        int bytes = 0;
        while (batch.size() < BATCH_TERMS && bytes < BATCH_BYTES && reader.next()) {
            batch.add(Values.of(reader.text()));
            bytes += reader.length();
        }
        return batch;
    }

    @Override
    public void visit(QueryVisitor visitor) {
        visitor.visitLeaf(this);
    }

    @Override
    public String toString(String field) {
        return "terms(" + terms.getSerializedSize() + " packed bytes)";
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(this);
    }
}
