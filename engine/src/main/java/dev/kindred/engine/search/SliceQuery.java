package dev.kindred.engine.search;

import com.carrotsearch.hppc.BitMixer;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Slice;
import java.io.IOException;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.ConstantScoreWeight;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.StringHelper;
import org.jspecify.annotations.Nullable;

/**
 * Matches one of several disjoint parts of a shard. Each slice of a scroll has a searcher of its own, perhaps on another
 * copy, so the part is decided by a hash of a value and never by the document's number.
 */
final class SliceQuery extends Query {
    /** Looking a term up decompresses a block of them. */
    private static final float MATCH_COST = 500;

    private final SearchField field;
    private final Slice slice;

    @FunctionalInterface
    private interface Hashes {
        int of(int doc) throws IOException;
    }

    SliceQuery(Fields fields, Slice slice) {
        SearchField named = fields.field(slice.getField().isEmpty() ? MetaFields.ID : slice.getField());
        if (named == null || !named.hasDocValues()) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "cannot slice by [" + slice.getField() + "], which is not a field with doc values");
        }
        this.field = named;
        this.slice = slice;
    }

    @Override
    public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
        return new ConstantScoreWeight(this, boost) {
            @Override
            public ScorerSupplier scorerSupplier(LeafReaderContext leaf) throws IOException {
                return new DefaultScorerSupplier(new ConstantScoreScorer(score(), scoreMode, members(leaf.reader())));
            }

            @Override
            public boolean isCacheable(LeafReaderContext leaf) {
                return false;
            }
        };
    }

    private TwoPhaseIterator members(LeafReader segment) throws IOException {
        Hashes hashes = hashesOf(segment);
        return new TwoPhaseIterator(DocIdSetIterator.all(segment.maxDoc())) {
            @Override
            public boolean matches() throws IOException {
                return Math.floorMod(hashes.of(approximation.docID()), slice.getMax()) == slice.getId();
            }

            @Override
            public float matchCost() {
                return MATCH_COST;
            }
        };
    }

    /** A document with several values goes by the least, and one with none is in the first part. */
    private Hashes hashesOf(LeafReader segment) throws IOException {
        if (field.isNumeric()) {
            SortedNumericDocValues numbers = field.numbers(segment);
            return doc -> numbers.advanceExact(doc) ? (int) BitMixer.mix64(numbers.nextValue()) : 0;
        }
        SortedSetDocValues terms = field.terms(segment);
        return doc ->
                terms.advanceExact(doc) ? StringHelper.murmurhash3_x86_32(terms.lookupOrd(terms.nextOrd()), 0) : 0;
    }

    @Override
    public void visit(QueryVisitor visitor) {
        visitor.visitLeaf(this);
    }

    @Override
    public String toString(String defaultField) {
        return "slice(" + field.name() + ", " + slice.getId() + " of " + slice.getMax() + ")";
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SliceQuery that && slice.equals(that.slice);
    }

    @Override
    public int hashCode() {
        return slice.hashCode();
    }
}
