package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoPoint;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.GeoPointType;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.LatLonDocValuesField;
import org.apache.lucene.document.LatLonPoint;
import org.apache.lucene.geo.GeoEncodingUtils;
import org.apache.lucene.geo.Polygon;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** Points, as Lucene's {@link LatLonPoint} and {@link LatLonDocValuesField}, which keep them to about a centimeter. */
public final class GeoPointSearchField extends SearchField {
    GeoPointSearchField(MappedField mapped) {
        super(mapped);
    }

    /** Refuses a field of another type, or none. */
    public static GeoPointSearchField require(@Nullable SearchField field, String name, String use) {
        if (field instanceof GeoPointSearchField points) {
            return points;
        }
        throw new KindredException(
                ErrorCode.INVALID_QUERY,
                "[" + use + "] needs a geo_point field, and " + Values.quote(name)
                        + (field == null
                                ? " is not mapped"
                                : " is of type [" + field.type().name() + "]"));
    }

    /** A point as {@link #numbers} gives it. */
    public static long encode(GeoPoint point) {
        return (long) GeoEncodingUtils.encodeLatitude(point.getLat()) << Integer.SIZE
                | Integer.toUnsignedLong(GeoEncodingUtils.encodeLongitude(point.getLon()));
    }

    public static double latitudeOf(long point) {
        return GeoEncodingUtils.decodeLatitude((int) (point >> Integer.SIZE));
    }

    public static double longitudeOf(long point) {
        return GeoEncodingUtils.decodeLongitude((int) point);
    }

    public Query distanceQuery(GeoPoint center, double meters) {
        return either(
                () -> LatLonPoint.newDistanceQuery(name(), center.getLat(), center.getLon(), meters),
                () -> LatLonDocValuesField.newSlowDistanceQuery(
                        valuesName(), center.getLat(), center.getLon(), meters));
    }

    public Query boxQuery(GeoBox box) {
        return either(
                () -> LatLonPoint.newBoxQuery(name(), box.getBottom(), box.getTop(), box.getLeft(), box.getRight()),
                () -> LatLonDocValuesField.newSlowBoxQuery(
                        valuesName(), box.getBottom(), box.getTop(), box.getLeft(), box.getRight()));
    }

    public Query polygonQuery(Polygon polygon) {
        return either(
                () -> LatLonPoint.newPolygonQuery(name(), polygon),
                () -> LatLonDocValuesField.newSlowPolygonQuery(valuesName(), polygon));
    }

    /** Each document's points, as {@link #encode} gives them. */
    @Override
    public SortedNumericDocValues numbers(LeafReader segment) throws IOException {
        return DocValues.getSortedNumeric(segment, valuesName());
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        throw notByValue();
    }

    @Override
    public Query termsQuery(List<Value> values, long nowMillis) {
        throw notByValue();
    }

    @Override
    public Query existsQuery() {
        return hasDocValues() || mapped().isIndexed() ? anyPoint() : new MatchNoDocsQuery("not indexed");
    }

    @Override
    Query rangeQuery(Bounds bounds, long nowMillis) {
        throw notByValue();
    }

    @Override
    FieldIndexer newIndexer() {
        return new FieldIndexer(this, layoutWith(DocValuesType.SORTED_NUMERIC)) {
            @Override
            void addBytes(Document document, byte[] encoded, FieldType unused) {
                GeoPoint point = GeoPointType.decode(encoded);
                if (mapped().isIndexed()) {
                    document.add(new LatLonPoint(name(), point.getLat(), point.getLon()));
                }
                if (hasDocValues()) {
                    document.add(new LatLonDocValuesField(name(), point.getLat(), point.getLon()));
                }
            }
        };
    }

    private Query anyPoint() {
        return hasDocValues()
                ? new FieldExistsQuery(valuesName())
                : LatLonPoint.newBoxQuery(name(), -90, 90, -180, 180);
    }

    private KindredException notByValue() {
        return new KindredException(
                ErrorCode.INVALID_QUERY,
                describe() + " is searched with [geo_distance], [geo_bounding_box] or [geo_polygon]");
    }
}
