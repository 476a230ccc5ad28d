package dev.kindred.engine.sort;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.Ranking;
import dev.kindred.proto.searches.SearchDefaults;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.FieldDoc;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.SortField;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** The order of the hits of one search on one shard. Ties go to the earlier document. Not thread-safe. */
public final class HitOrder {
    private static final int MAX_KEYS = 64;

    /** A comparator's slot, the Lucene hit made from it and the message made from that. */
    private static final int BYTES_PER_KEY = 128;

    private static final int BYTES_PER_SORT = 1_024;

    private final List<SortKey> keys;
    private final List<LeafReaderContext> leaves;
    private final SearchAccount account;
    private final boolean trackScores;
    private final boolean leadsWithScore;
    private final boolean showsScores;

    /** The place of the score among Lucene's sort fields, or -1 if no score is computed. */
    private final int scoreField;

    private final SortField[] sortFields;

    /**
     * The order of a search's own hits. Refuses sorts that do not fit the mapping.
     *
     * @param shardPosition where the shard stands among those searched, for {@code _shard_doc}
     */
    public static HitOrder ofSearch(QueryCompiler compiler, SearchRequest search, int shardPosition) {
        return new HitOrder(compiler, search.getSortList(), search.getTrackScores(), shardPosition, true);
    }

    /** The order of inner hits or of {@code top_hits}, where a score among other keys shows only as a sort value. */
    public static HitOrder ofInnerHits(QueryCompiler compiler, List<Sort> sorts, boolean trackScores) {
        return new HitOrder(compiler, sorts, trackScores, 0, false);
    }

    private HitOrder(
            QueryCompiler compiler, List<Sort> sorts, boolean trackScores, int shardPosition, boolean showsScoreKey) {
        if (sorts.size() > MAX_KEYS) {
            throw new KindredException(ErrorCode.LIMIT_EXCEEDED, "a [sort] may have at most " + MAX_KEYS + " keys");
        }
        compiler.context().account().reserve((long) sorts.size() * BYTES_PER_SORT, "the sorts");
        SortKeys factory = new SortKeys(compiler, shardPosition);
        List<SortKey> requested = sorts.stream().map(factory::of).toList();
        this.leadsWithScore = SearchDefaults.leadsWithScore(sorts);
        this.keys = leadsWithScore && requested.size() == 1 ? List.of() : requested;
        this.leaves = compiler.context().searcher().getLeafContexts();
        this.account = compiler.context().account();
        this.trackScores = trackScores;
        this.showsScores = keys.isEmpty() || trackScores || showsScoreKey;

        List<SortField> fields = new ArrayList<>();
        keys.forEach(key -> fields.add(key.sortField()));
        if (keys.isEmpty()) {
            fields.add(SortField.FIELD_SCORE);
        } else if (trackScores && fields.stream().noneMatch(HitOrder::isScore)) {
            // Lucene reports a score only as a sort key. After the document number, which never ties, it changes no
            // order.
            fields.add(SortField.FIELD_DOC);
            fields.add(SortField.FIELD_SCORE);
        }
        this.sortFields = fields.toArray(SortField[]::new);
        this.scoreField = IntStream.range(0, sortFields.length)
                .filter(i -> isScore(sortFields[i]))
                .findFirst()
                .orElse(-1);
    }

    public boolean isByScoreAlone() {
        return keys.isEmpty();
    }

    public boolean needsScores() {
        return scoreField >= 0;
    }

    /** Whether {@link #leadingValues} may find any. */
    public boolean leadsWithIndexedNumber() {
        return !keys.isEmpty() && keys.getFirst() instanceof NumberKey number && number.isIndexed();
    }

    /** A query for roughly the first {@code documents} documents in this order; null if the index cannot tell which. */
    public @Nullable Query leadingValues(long documents) throws IOException {
        return !keys.isEmpty() && keys.getFirst() instanceof NumberKey number
                ? number.leadingValues(leaves, documents)
                : null;
    }

    /** The point to go on from, given the values of {@code search_after}. Hits that equal them are left out. */
    public FieldDoc after(List<Value> values) {
        if (keys.isEmpty()) {
            return fieldDoc(Integer.MAX_VALUE, (float) Values.toDouble(values.getFirst()), List.of());
        }
        return fieldDoc(Integer.MAX_VALUE, Float.NaN, values);
    }

    /** The point to go on from, given the last document that this searcher returned in this order. */
    public FieldDoc after(RankedDocument last) {
        return fieldDoc(last.getDoc(), last.getScore(), shownKeys(last));
    }

    /** A ranking of the hits that Lucene found in this order. It has no total. */
    public Ranking.Builder toRanking(ScoreDoc[] hits) {
        Ranking.Builder ranking = Ranking.newBuilder();
        keys.forEach(key -> ranking.addOrder(key.order()));
        for (ScoreDoc hit : hits) {
            ranking.addDocuments(toDocument(hit));
        }
        if (showsScores && leadsWithScore && hits.length > 0) {
            ranking.setMaxScore(ranking.getDocuments(0).getScore());
        }
        return ranking;
    }

    /** The sort values that a hit shows. */
    public static List<Value> shownKeys(RankedDocument document) {
        return document.getShownKeysCount() > 0 ? document.getShownKeysList() : document.getKeysList();
    }

    SortField[] sortFields() {
        return sortFields.clone();
    }

    List<LeafReaderContext> leaves() {
        return leaves;
    }

    /** Whether the best score is wanted, and is not simply that of the first hit. */
    boolean tracksMaxScore() {
        return trackScores && !leadsWithScore;
    }

    void reserveFor(int documents) {
        account.reserve((long) documents * sortFields.length * BYTES_PER_KEY, "the best hits");
    }

    private RankedDocument toDocument(ScoreDoc hit) {
        RankedDocument.Builder document = RankedDocument.newBuilder().setDoc(hit.doc);
        if (!(hit instanceof FieldDoc sorted)) {
            return document.setScore(hit.score).build();
        }
        if (showsScores && needsScores()) {
            document.setScore((float) sorted.fields[scoreField]);
        }
        long textBytes = 0;
        for (int i = 0; i < keys.size(); i++) {
            document.addKeys(keys.get(i).key(sorted.fields[i]));
            document.addShownKeys(keys.get(i).shown(sorted.fields[i]));
            textBytes += sorted.fields[i] instanceof BytesRef term ? term.length : 0;
        }
        if (textBytes > BYTES_PER_KEY) {
            account.reserve(2 * textBytes, "the sort values of the best hits");
        }
        return (document.getShownKeysList().equals(document.getKeysList()) ? document.clearShownKeys() : document)
                .build();
    }

    private FieldDoc fieldDoc(int doc, float score, List<Value> values) {
        @Nullable Object[] fields = new Object[sortFields.length];
        for (int i = 0; i < keys.size(); i++) {
            try {
                fields[i] = keys.get(i).parse(values.get(i));
            } catch (KindredException e) {
                throw new KindredException(
                        e.code(), "value " + (i + 1) + " of [search_after] does not fit its sort: " + e.reason(), e);
            }
        }
        for (int i = keys.size(); i < sortFields.length; i++) {
            fields[i] = isScore(sortFields[i]) ? (Object) score : (Object) Math.min(doc, IndexWriter.MAX_DOCS);
        }
        return new FieldDoc(doc, score, fields);
    }

    private static boolean isScore(SortField field) {
        return field.getType() == SortField.Type.SCORE;
    }
}
