package dev.kindred.engine.search;

import com.google.protobuf.ByteString;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.query.CompiledQuery;
import dev.kindred.engine.query.InnerHitsPlan;
import dev.kindred.proto.internal.FieldCounts;
import dev.kindred.proto.internal.ScoringStatistics;
import dev.kindred.proto.internal.ShardPlan;
import dev.kindred.proto.internal.TermCounts;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.CollectionStatistics;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.TermStatistics;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Scoring by the term statistics of all shards: what a shard contributes, and a searcher that scores by the sums. */
final class SharedStatistics {
    private SharedStatistics() {}

    /** The statistics that Lucene asks for while it prepares to score the query. */
    static ScoringStatistics neededBy(SearchView searchView, ShardPlan plan, SearchAccount account) throws IOException {
        Recording searcher = new Recording(searchView.searcher().searcher());
        prepare(
                searcher,
                new ShardSearch(searchView, searcher, plan, account, 0).scope().mainQuery());
        return ScoringStatistics.newBuilder()
                .addAllFields(searcher.fields.values())
                .addAllTerms(searcher.terms.values())
                .build();
    }

    static IndexSearcher searcherFor(SearchView searchView, ShardPlan plan) {
        IndexSearcher own = searchView.searcher().searcher();
        return plan.hasStatistics() ? new Replaying(own, plan.getStatistics()) : own;
    }

    /** Inner hits are scored even where their join is not. */
    private static void prepare(IndexSearcher searcher, CompiledQuery query) throws IOException {
        searcher.createWeight(searcher.rewrite(query.query()), ScoreMode.COMPLETE, 1);
        for (InnerHitsPlan inner : query.innerHits()) {
            prepare(searcher, inner.inner());
        }
    }

    /** Searches as the shard's own searcher does. */
    private abstract static class Derived extends IndexSearcher {
        Derived(IndexSearcher own) {
            super(own.getTopReaderContext());
            setSimilarity(own.getSimilarity());
            setQueryCache(own.getQueryCache());
            setQueryCachingPolicy(own.getQueryCachingPolicy());
        }
    }

    private static final class Recording extends Derived {
        private final Map<String, FieldCounts> fields = new HashMap<>();
        private final Map<Term, TermCounts> terms = new HashMap<>();

        Recording(IndexSearcher own) {
            super(own);
        }

        @Override
        public TermStatistics termStatistics(Term term, int docFreq, long totalTermFreq) throws IOException {
            BytesRef bytes = term.bytes();
            terms.put(
                    term,
                    TermCounts.newBuilder()
                            .setField(term.field())
                            .setTerm(ByteString.copyFrom(bytes.bytes, bytes.offset, bytes.length))
                            .setDocFreq(docFreq)
                            .setTotalTermFreq(totalTermFreq)
                            .build());
            return super.termStatistics(term, docFreq, totalTermFreq);
        }

        @Override
        public @Nullable CollectionStatistics collectionStatistics(String field) throws IOException {
            CollectionStatistics own = super.collectionStatistics(field);
            if (own != null) {
                fields.put(
                        field,
                        FieldCounts.newBuilder()
                                .setField(field)
                                .setMaxDoc(own.maxDoc())
                                .setDocCount(own.docCount())
                                .setSumTotalTermFreq(own.sumTotalTermFreq())
                                .setSumDocFreq(own.sumDocFreq())
                                .build());
            }
            return own;
        }
    }

    private static final class Replaying extends Derived {
        private final Map<String, FieldCounts> fields = new HashMap<>();
        private final Map<Term, TermCounts> terms = new HashMap<>();

        Replaying(IndexSearcher own, ScoringStatistics sums) {
            super(own);
            sums.getFieldsList().forEach(field -> fields.put(field.getField(), field));
            sums.getTermsList()
                    .forEach(term -> terms.put(
                            new Term(
                                    term.getField(), new BytesRef(term.getTerm().toByteArray())),
                            term));
        }

        @Override
        public TermStatistics termStatistics(Term term, int docFreq, long totalTermFreq) throws IOException {
            TermCounts sum = terms.get(term);
            return sum == null
                    ? super.termStatistics(term, docFreq, totalTermFreq)
                    : new TermStatistics(term.bytes(), sum.getDocFreq(), sum.getTotalTermFreq());
        }

        @Override
        public @Nullable CollectionStatistics collectionStatistics(String field) throws IOException {
            FieldCounts sum = fields.get(field);
            return sum == null
                    ? super.collectionStatistics(field)
                    : new CollectionStatistics(
                            field, sum.getMaxDoc(), sum.getDocCount(), sum.getSumTotalTermFreq(), sum.getSumDocFreq());
        }
    }
}
