package dev.kindred.engine.aggregations.grouping;

import static java.util.Objects.requireNonNull;

import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.DocumentSet;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.TermCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.v1.Value;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.ByteBlockPool;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefHash;
import org.apache.lucene.util.Counter;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Keys that stand for strings. Only the terms that the documents hold are numbered, and only for this search, so there
 * is no table of all terms for a refresh to rebuild.
 */
final class TermKeys implements KeySource {
    private static final int REJECTED = -1;
    /** The hash table's cells and offsets, at their emptiest and while they are copied. */
    private static final int TERM_OVERHEAD_BYTES = 32;

    /** Reading a term takes about as long as reading the doc values of this many documents. */
    private static final int MIN_DOCS_PER_COUNTED_TERM = 8;

    private final ValuesSource column;
    private final Predicate<BytesRef> accepted;
    private final Workspace workspace;
    private final BytesRefHash terms = new BytesRefHash();
    private final BytesRef leftTerm = new BytesRef();
    private final BytesRef rightTerm = new BytesRef();
    private final @Nullable Translation[] translations;

    /** The segments with many terms, all of which the documents hold. */
    private final BitSet whole = new BitSet();

    /** From the ordinals of one segment to keys. */
    @FunctionalInterface
    private interface Translation {
        int keyOf(int ordinal) throws IOException;
    }

    TermKeys(ValuesSource column, Predicate<BytesRef> accepted, Workspace workspace) {
        this.column = column;
        this.accepted = accepted;
        this.workspace = workspace;
        this.translations = new Translation[workspace.segments().size()];
        workspace.reserve(ByteBlockPool.BYTE_BLOCK_SIZE);
    }

    /** Where a segment has many terms, first marks those that the documents hold, and then reads just those, in order. */
    @Override
    public void prepare(Buckets documents) throws IOException {
        Map<LeafReaderContext, long[]> used = new LinkedHashMap<>();
        DocumentSet matches = documents.members() instanceof DocumentSet set ? set : null;
        for (LeafReaderContext segment : workspace.segments()) {
            TermCursor cursor = column.openTerms(segment);
            if (SmallDictionary.isSmall(cursor)) {
                continue;
            }
            if (matches != null && matches.isWhole(segment)) {
                whole.set(segment.ord);
            } else {
                used.put(segment, workspace.newLongs(FixedBitSet.bits2words(cursor.ordinalBound())));
            }
        }
        if (used.isEmpty()) {
            return;
        }
        (matches == null ? documents.members() : matches.in(List.copyOf(used.keySet())))
                .visit(segment -> markUsed(column.openTerms(segment), used.get(segment)));
        for (Map.Entry<LeafReaderContext, long[]> segment : used.entrySet()) {
            translations[segment.getKey().ord] = translateUsed(column.openTerms(segment.getKey()), segment.getValue());
        }
    }

    @Override
    public Cursor open(LeafReaderContext segment) throws IOException {
        TermCursor ordinals = column.openTerms(segment);
        if (translations[segment.ord] == null) {
            translations[segment.ord] = whole.get(segment.ord) ? translateAll(segment) : translateLazily(segment);
        }
        Translation translation = requireNonNull(translations[segment.ord]);
        return new Cursor(workspace) {
            @Override
            protected void read(int doc) throws IOException {
                for (int i = 0, count = ordinals.load(doc); i < count; i++) {
                    int key = translation.keyOf((int) ordinals.value(i));
                    if (key != REJECTED) {
                        add(key);
                    }
                }
            }
        };
    }

    @Override
    public boolean countAll(LeafReaderContext segment, Counter counter) throws IOException {
        Terms postings = column.postings(segment);
        if (postings == null || postings.size() > segment.reader().maxDoc() / MIN_DOCS_PER_COUNTED_TERM) {
            return false;
        }
        TermsEnum each = postings.iterator();
        for (BytesRef term = each.next(); term != null; term = each.next()) {
            int key = number(term);
            if (key != REJECTED) {
                counter.add(key, each.docFreq());
            }
        }
        return true;
    }

    @Override
    public boolean isDense() {
        return true;
    }

    @Override
    public int compare(long left, long right) {
        return terms.get((int) left, leftTerm).compareTo(terms.get((int) right, rightTerm));
    }

    @Override
    public List<Value> describe(long key) {
        return List.of(column.keyOf(terms.get((int) key, leftTerm)));
    }

    private static Members.Sink markUsed(TermCursor ordinals, long @Nullable [] used) {
        return (doc, bucket) -> {
            if (used != null) {
                for (int i = 0, count = ordinals.load(doc); i < count; i++) {
                    used[(int) (ordinals.value(i) >>> 6)] |= 1L << ordinals.value(i);
                }
            }
        };
    }

    /** The key of an ordinal is found by its rank among those in use. */
    private Translation translateUsed(TermCursor cursor, long[] used) throws IOException {
        int[] ranks = workspace.newInts(used.length + 1L);
        for (int i = 0; i < used.length; i++) {
            ranks[i + 1] = ranks[i] + Long.bitCount(used[i]);
        }
        int[] keys = workspace.newInts(ranks[used.length]);
        for (int i = 0, rank = 0; i < used.length; i++) {
            for (long word = used[i]; word != 0; word &= word - 1) {
                keys[rank++] = number(cursor.term((long) i << 6 | Long.numberOfTrailingZeros(word)));
            }
        }
        return ordinal -> keys[ranks[ordinal >>> 6] + Long.bitCount(used[ordinal >>> 6] & ((1L << ordinal) - 1))];
    }

    /** Terms are cheapest to read in order. */
    private Translation translateAll(LeafReaderContext segment) throws IOException {
        Translation translation = translateLazily(segment);
        TermCursor cursor = column.openTerms(segment);
        for (int ordinal = 0; !cursor.isMissing(ordinal); ordinal++) {
            translation.keyOf(ordinal);
        }
        return translation;
    }

    private Translation translateLazily(LeafReaderContext segment) throws IOException {
        TermCursor cursor = column.openTerms(segment);
        SmallDictionary dictionary = SmallDictionary.of(segment, column.valuesName(), cursor);
        int unknown = REJECTED - 1;
        int[] keys = workspace.newInts(cursor.ordinalBound());
        Arrays.fill(keys, unknown);
        BytesRef term = new BytesRef();
        return ordinal -> {
            if (keys[ordinal] == unknown) {
                keys[ordinal] =
                        number(dictionary.holds(ordinal) ? dictionary.term(ordinal, term) : cursor.term(ordinal));
            }
            return keys[ordinal];
        };
    }

    private int number(BytesRef term) {
        workspace.step();
        if (!accepted.test(term)) {
            return REJECTED;
        }
        int key = terms.add(term);
        if (key < 0) {
            return -key - 1;
        }
        workspace.reserve(term.length + (long) TERM_OVERHEAD_BYTES);
        return key;
    }
}
