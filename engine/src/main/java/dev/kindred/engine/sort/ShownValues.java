package dev.kindred.engine.sort;

import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.util.BytesRef;

/** Reads the doc values of a field as an answer shows them. Cheapest when documents come in order. */
public final class ShownValues {
    private final SearchField field;
    private final ValueFormat format;
    private final RandomAccessValues<SortedNumericDocValues> numbers;
    private final RandomAccessValues<SortedSetDocValues> terms;

    /** @param pattern a format for dates or numbers; empty for the field's own */
    public ShownValues(SearchField field, String pattern, List<LeafReaderContext> leaves) {
        field.requireDocValues();
        this.field = field;
        this.format = field.type().exactFormat(pattern, ZoneOffset.UTC);
        this.numbers = field instanceof GeoPointSearchField
                ? RandomAccessValues.points(field, leaves)
                : RandomAccessValues.numbers(field, leaves);
        this.terms = RandomAccessValues.terms(field, leaves);
    }

    /** The values of a document, given by reader-wide number, in ascending order. */
    public List<Value> of(int doc) throws IOException {
        List<Value> values = new ArrayList<>(1);
        if (field.isNumeric() || field instanceof GeoPointSearchField) {
            SortedNumericDocValues found = numbers.at(doc);
            for (int i = 0; found != null && i < found.docValueCount(); i++) {
                values.add(show(found.nextValue()));
            }
        } else {
            SortedSetDocValues found = terms.at(doc);
            for (int i = 0; found != null && i < found.docValueCount(); i++) {
                values.add(Values.of(format.format(BytesRef.deepCopyOf(found.lookupOrd(found.nextOrd())).bytes)));
            }
        }
        return values;
    }

    private Value show(long encoded) {
        if (field instanceof GeoPointSearchField) {
            return Values.of(GeoPoints.toText(
                    GeoPoints.of(GeoPointSearchField.latitudeOf(encoded), GeoPointSearchField.longitudeOf(encoded))));
        }
        NumberCodec codec = field.codec();
        return format.display(
                codec.isIntegral() || codec.isUnsigned() ? codec.toValue(encoded) : Values.of(codec.decode(encoded)));
    }
}
