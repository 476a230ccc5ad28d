package dev.kindred.engine.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fetch.ShardScope;
import dev.kindred.engine.fetch.SourceTrees;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.fields.SegmentDocuments;
import dev.kindred.proto.internal.ShardTermsRequest;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.TermsLookup;
import dev.kindred.schema.source.SourceValues;
import dev.kindred.schema.terms.TermsPacker;
import dev.kindred.schema.types.DataType;
import java.io.IOException;
import java.time.ZoneOffset;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.LongBitSet;
import org.jspecify.annotations.Nullable;

/** Packs the values of a field in every match of a query, for a join across indices. */
final class LookupKeyCollector implements Collector {
    private static final int BYTES_BETWEEN_RESERVATIONS = 64 << 10;

    private final SearchAccount account;
    private final String path;

    /** Null if the values must be read from the source. */
    private final @Nullable SearchField field;

    private final TermsPacker keys = new TermsPacker();
    private long unreservedBytes;
    private long reservedBytes;

    private LookupKeyCollector(ShardScope scope, String path) {
        SearchField named = scope.fields().field(path);
        boolean isMetadata = named != null && scope.fields().schema().field(path) == null;
        boolean inDocValues = named != null
                && named.hasDocValues()
                && named.nestedPath().isEmpty()
                && !named.type().isAnalyzed()
                && named.type().valueKind() != DataType.ValueKind.NONE;
        this.account = scope.account();
        this.path = named == null ? path : named.mapped().path();
        this.field = isMetadata || inDocValues ? named : null;
    }

    static PackedTerms gather(SearchView searchView, ShardTermsRequest request, SearchAccount account)
            throws IOException {
        TermsLookup lookup = request.getLookup();
        SearchRequest.Builder matches = SearchRequest.newBuilder().setQuery(lookup.getQuery());
        if (!lookup.getType().isEmpty()) {
            matches.getTargetBuilder().addTypes(lookup.getType());
        }
        ShardSearch search = ShardSearch.of(searchView, matches, request.getNowEpochMillis(), account);
        LookupKeyCollector gathering = new LookupKeyCollector(search.scope(), lookup.getPath());
        SegmentScan.run(search.scope(), search.matches(), gathering);
        boolean dates = gathering.field != null && gathering.field.type().isDate();
        return gathering.keys.finish().toBuilder().setEpochMillis(dates).build();
    }

    @Override
    public ScoreMode scoreMode() {
        return ScoreMode.COMPLETE_NO_SCORES;
    }

    @Override
    public LeafCollector getLeafCollector(LeafReaderContext leaf) throws IOException {
        if (field == null) {
            return fromSources(new SegmentDocuments(leaf.reader()));
        }
        return field.isNumeric()
                ? fromNumbers(field.exactNumbers(leaf.reader()), field.type())
                : fromTerms(field.terms(leaf.reader()), field.type());
    }

    private LeafCollector fromSources(SegmentDocuments documents) {
        return (Unscored) doc -> {
            ByteString source = documents.source(doc);
            long treeBytes = SourceTrees.reserveFor(source, account);
            for (JsonNode value : SourceValues.at(SourceValues.parse(source), path)) {
                if (value.isValueNode()) {
                    add(value.asText());
                }
            }
            account.release(treeBytes);
        };
    }

    private LeafCollector fromNumbers(SortedNumericDocValues numbers, DataType type) {
        return (Unscored) doc -> {
            for (int left = numbers.advanceExact(doc) ? numbers.docValueCount() : 0; left > 0; left--) {
                add(type.termOf(numbers.nextValue()));
            }
        };
    }

    /** Marks ordinals first, so that each term is read once, and the terms in the order in which they are stored. */
    private LeafCollector fromTerms(SortedSetDocValues terms, DataType type) {
        long ordinalBytes = terms.getValueCount() / Byte.SIZE;
        account.reserve(ordinalBytes, "the keys of a [terms] look-up");
        LongBitSet ordinals = new LongBitSet(terms.getValueCount() + 1);
        return new Unscored() {
            @Override
            public void collect(int doc) throws IOException {
                for (int left = terms.advanceExact(doc) ? terms.docValueCount() : 0; left > 0; left--) {
                    ordinals.set(terms.nextOrd());
                }
            }

            @Override
            public void finish() throws IOException {
                for (long ordinal = ordinals.nextSetBit(0); ordinal >= 0; ordinal = ordinals.nextSetBit(ordinal + 1)) {
                    add(terms.lookupOrd(ordinal), type);
                }
                account.release(ordinalBytes);
            }
        };
    }

    private void add(BytesRef term, DataType type) {
        if (type.valueKind() == DataType.ValueKind.BYTES) {
            add(type.format("", ZoneOffset.UTC).format(BytesRef.deepCopyOf(term).bytes));
        } else {
            keys.add(term.bytes, term.offset, term.length);
            noteAdded(term.length);
        }
    }

    private void add(String key) {
        keys.add(key);
        noteAdded(key.length());
    }

    private void noteAdded(int keyBytes) {
        unreservedBytes += keyBytes + 1;
        if (unreservedBytes >= BYTES_BETWEEN_RESERVATIONS) {
            unreservedBytes = 0;
            account.checkCancelled();
            if (keys.sizeBytes() > reservedBytes) {
                account.reserve(keys.sizeBytes() - reservedBytes, "the keys of a [terms] look-up");
                reservedBytes = keys.sizeBytes();
            }
        }
    }

    /** A collector that has no use for a scorer. */
    private interface Unscored extends LeafCollector {
        @Override
        default void setScorer(Scorable scorer) {}
    }
}
