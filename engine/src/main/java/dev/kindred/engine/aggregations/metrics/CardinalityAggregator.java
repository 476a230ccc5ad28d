package dev.kindred.engine.aggregations.metrics;

import com.carrotsearch.hppc.BitMixer;
import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.PairSet;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.TermCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialDistinct;
import dev.kindred.proto.v1.TermKind;
import dev.kindred.schema.aggregations.metrics.CardinalitySpec;
import dev.kindred.schema.aggregations.metrics.DistinctCounter;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;
import org.jspecify.annotations.Nullable;

/** The {@code cardinality} aggregation. A term is read and hashed once a segment, however many documents hold it. */
public final class CardinalityAggregator implements Aggregator {
    /** Keeps the number 0 from hashing to 0. */
    private static final long NUMBER_SEED = 0x5DEECE66DL;

    private final CardinalitySpec spec;
    private final Workspace workspace;
    private final ValuesSource column;
    private @Nullable DistinctCounter[] counters = new DistinctCounter[0];
    private @Nullable SegmentTerms current;

    public CardinalityAggregator(CardinalitySpec spec, Workspace workspace) {
        this.spec = spec;
        this.workspace = workspace;
        this.column = new ValuesSource(spec.values(workspace.fields()), workspace);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        counters = new DistinctCounter[workspace.reserveArray(owners.count(), Long.BYTES)];
        owners.visit(column.holdsTerms() ? this::openTerms : this::openNumbers);
        countCurrent();
        return owner -> {
            DistinctCounter counter = counters[owner];
            return PartialAggregation.newBuilder()
                    .setDistinct(counter == null ? PartialDistinct.getDefaultInstance() : counter.toPartial())
                    .build();
        };
    }

    private Members.Sink openNumbers(LeafReaderContext segment) throws IOException {
        NumberCursor numbers = column.openNumbers(segment);
        boolean fractional = column.values().kind() == TermKind.TERM_KIND_DOUBLE;
        long unsignedShift = column.values().kind() == TermKind.TERM_KIND_UNSIGNED_LONG ? Long.MIN_VALUE : 0;
        return (doc, owner) -> {
            for (int i = 0, count = numbers.load(doc); i < count; i++) {
                // A whole double hashes as the integer that another index may hold it as.
                long whole = (long) numbers.number(i);
                boolean isWhole = fractional && (double) whole == numbers.number(i) && whole != Long.MAX_VALUE;
                add(owner, BitMixer.mix64((isWhole ? whole : numbers.value(i) ^ unsignedShift) + NUMBER_SEED));
            }
        };
    }

    private Members.Sink openTerms(LeafReaderContext segment) throws IOException {
        countCurrent();
        current = new SegmentTerms(column.openTerms(segment));
        return current;
    }

    private void countCurrent() throws IOException {
        if (current != null) {
            current.held.forEach(current::count);
            current.held.discard();
        }
    }

    private void add(int owner, long hash) {
        DistinctCounter counter = counters[owner];
        long before = counter == null ? 0 : counter.heapBytes();
        if (counter == null) {
            counter = spec.newCounter();
            counters[owner] = counter;
        }
        counter.add(hash);
        if (counter.heapBytes() != before) {
            workspace.reserve(counter.heapBytes() - before);
        }
    }

    /** Which owners hold which ordinals of one segment. */
    private final class SegmentTerms implements Members.Sink {
        private final TermCursor terms;
        private final PairSet held;
        private int hashedOrdinal = -1;
        private long hash;

        SegmentTerms(TermCursor terms) {
            this.terms = terms;
            this.held = new PairSet(workspace, terms.ordinalBound(), counters.length);
        }

        @Override
        public void accept(int doc, int owner) throws IOException {
            for (int i = 0, count = terms.load(doc); i < count; i++) {
                held.add((int) terms.value(i), owner);
            }
        }

        void count(int ordinal, int owner) throws IOException {
            if (ordinal != hashedOrdinal) {
                BytesRef term = terms.term(ordinal);
                hash = StringHelper.murmurhash3_x64_128(term)[0];
                hashedOrdinal = ordinal;
            }
            add(owner, hash);
        }
    }
}
