package dev.kindred.engine.aggregations.values;

import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.v1.TermKind;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.aggregations.values.Rounding;
import dev.kindred.schema.types.GeoPointType;
import dev.kindred.schema.types.RangeType;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.Terms;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** The doc values of one field of the shard, with the stand-in for documents that have none. */
public final class ValuesSource {
    private final Workspace workspace;
    private final String name;
    private final FieldValues values;
    private final @Nullable SearchField field;
    private final String valuesName;

    public ValuesSource(FieldValues values, Workspace workspace) {
        this.workspace = workspace;
        this.name = values.request().getField();
        this.values = values;
        this.field =
                workspace.context().fields().valuesOf(name, workspace.context().account());
        // Asked for now, so that a field without doc values is refused even if no document matches.
        this.valuesName = field == null ? name : field.valuesName() + field.termPrefix();
    }

    public String name() {
        return name;
    }

    /** Tells its terms from those of any other field of a segment. */
    public String valuesName() {
        return valuesName;
    }

    public FieldValues values() {
        return values;
    }

    public boolean holdsTerms() {
        return values.kind() == TermKind.TERM_KIND_STRING;
    }

    public Cursor open(LeafReaderContext segment) throws IOException {
        return holdsTerms() ? openTerms(segment) : openNumbers(segment);
    }

    public NumberCursor openNumbers(LeafReaderContext segment) throws IOException {
        SortedNumericDocValues numbers =
                field == null ? DocValues.emptySortedNumeric() : field.numbers(segment.reader());
        Value missing = values.missing();
        if (values.type() instanceof GeoPointType && !Values.isNull(missing)) {
            missing = Values.of(GeoPointSearchField.encode(GeoPointType.parse(missing)));
        }
        return new NumberCursor(
                numbers,
                field != null && field.isNumeric() ? field.codec() : NumberCodec.LONG,
                values.kind(),
                missing,
                workspace);
    }

    /** Whether the field holds ranges, which {@link #openTerms} reads, and {@link #values} describes their ends. */
    public boolean holdsRanges() {
        return field != null && field.type() instanceof RangeType;
    }

    public TermCursor openTerms(LeafReaderContext segment) throws IOException {
        // _index has no doc values, so every document gets the name of the index as its missing value.
        Value standIn = name.equals("_index") ? Values.of(workspace.context().indexName()) : values.missing();
        BytesRef missing = Values.isNull(standIn) || (holdsRanges() && !holdsTerms()) ? null : termOf(standIn);
        return new TermCursor(
                field == null ? DocValues.emptySortedSet() : field.terms(segment.reader()), missing, workspace);
    }

    /** Whether postings or points list exactly the values that the cursors give. */
    public boolean isIndexed() {
        return field != null && field.indexMirrorsValues() && Values.isNull(values.missing());
    }

    /** Null unless {@link #isIndexed}, or if the segment has no term. */
    public @Nullable Terms postings(LeafReaderContext segment) throws IOException {
        return isIndexed() ? segment.reader().terms(valuesName) : null;
    }

    /** Null unless {@link #isIndexed}, or if the segment has no number, or several in one document. */
    public @Nullable PointValues points(LeafReaderContext segment) throws IOException {
        PointValues points = isIndexed() ? segment.reader().getPointValues(valuesName) : null;
        return points != null && points.size() == points.getDocCount() ? points : null;
    }

    public BytesRef termOf(Value key) {
        return new BytesRef(values.termOfKey(key));
    }

    public Value keyOf(BytesRef term) {
        return values.keyOfTerm(Arrays.copyOfRange(term.bytes, term.offset, term.offset + term.length));
    }

    /** The key for a value of a {@link NumberCursor}, or for the start of its bucket if there is a rounding. */
    public Value keyOf(long number, @Nullable Rounding rounding) {
        if (rounding != null) {
            return rounding.keyOf(number);
        }
        if (values.kind() == TermKind.TERM_KIND_UNSIGNED_LONG) {
            return NumberCodec.UNSIGNED_LONG.toValue(number);
        }
        return values.kind() == TermKind.TERM_KIND_DOUBLE ? Values.of(KeyOrder.unpack(number)) : Values.of(number);
    }

    /** A number as a float field would hold it, so that a listed 0.7 equals a stored 0.7. */
    public double atPrecision(double number) {
        return values.type().isNumeric() && values.type().codec().equals(NumberCodec.FLOAT) ? (float) number : number;
    }
}
