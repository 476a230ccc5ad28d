package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.TermCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.aggregations.values.Rounding;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.jspecify.annotations.Nullable;

/**
 * The composite keys of one segment, as arrays of longs that compare as the keys do. Each source takes two: the first
 * sets null before or after all values, and the second is the value, inverted if the source descends.
 */
final class CompositeKeys {
    private final List<Source> sources;
    private final Workspace workspace;
    private final Cursor[] cursors;
    private final long[] key;

    record Source(
            CompositeSource request,
            ValuesSource column,
            @Nullable Rounding rounding) {
        long nullRank() {
            return KeyOrder.nullsFirst(request) ? -1 : 1;
        }

        long orient(long value) {
            return request.getDescending() ? ~value : value;
        }
    }

    @FunctionalInterface
    interface Consumer {
        /** Takes an array that is then overwritten. */
        void accept(long[] key) throws IOException;
    }

    CompositeKeys(List<Source> sources, LeafReaderContext segment, Workspace workspace) throws IOException {
        this.sources = sources;
        this.workspace = workspace;
        this.cursors = new Cursor[sources.size()];
        this.key = new long[2 * sources.size()];
        for (int i = 0; i < cursors.length; i++) {
            Source source = sources.get(i);
            cursors[i] = source.column().holdsTerms()
                    ? source.column().openTerms(segment)
                    : new NumberKeys(source.column(), source.rounding(), any -> true, workspace).open(segment);
        }
    }

    /** Passes on every combination of a document's values. */
    void forEach(int doc, Consumer consumer) throws IOException {
        long combinations = 1;
        for (Cursor cursor : cursors) {
            combinations = TupleKeys.checkedCombinations(combinations, Math.max(1, cursor.load(doc)));
        }
        combine(doc, 0, consumer);
    }

    /** A key's place among those of this segment, which need not hold it. An empty key comes before all. */
    long[] place(List<Value> parts) throws IOException {
        long[] place = new long[2 * parts.size()];
        for (int i = 0; i < parts.size(); i++) {
            Source source = sources.get(i);
            if (Values.isNull(parts.get(i))) {
                place[2 * i] = source.nullRank();
            } else if (cursors[i] instanceof TermCursor terms) {
                long found = terms.seek(source.column().termOf(parts.get(i)));
                place[2 * i + 1] = source.orient(found >= 0 ? spaced(found) : spaced(-found - 1) - 1);
            } else {
                place[2 * i + 1] = source.orient(KeyOrder.pack(parts.get(i)));
            }
        }
        return place;
    }

    List<Value> describe(long[] place) throws IOException {
        List<Value> parts = new ArrayList<>(cursors.length);
        for (int i = 0; i < cursors.length; i++) {
            Source source = sources.get(i);
            long value = source.orient(place[2 * i + 1]);
            if (place[2 * i] != 0) {
                parts.add(Values.NULL);
            } else if (cursors[i] instanceof TermCursor terms) {
                parts.add(source.column().keyOf(terms.term(value / 2)));
            } else {
                parts.add(source.column().keyOf(value, source.rounding()));
            }
        }
        return parts;
    }

    private void combine(int doc, int index, Consumer consumer) throws IOException {
        workspace.step();
        if (index == cursors.length) {
            consumer.accept(key);
            return;
        }
        Source source = sources.get(index);
        Cursor cursor = cursors[index];
        int count = cursor.load(doc);
        if (count == 0 && source.request().getMissingBucket()) {
            key[2 * index] = source.nullRank();
            key[2 * index + 1] = 0;
            combine(doc, index + 1, consumer);
        }
        for (int i = 0; i < count; i++) {
            key[2 * index] = 0;
            key[2 * index + 1] =
                    source.orient(cursor instanceof TermCursor ? spaced(cursor.value(i)) : cursor.value(i));
            combine(doc, index + 1, consumer);
        }
    }

    /** Leaves room between ordinals for terms that the segment lacks. */
    private static long spaced(long ordinal) {
        return 2 * ordinal + 1;
    }
}
