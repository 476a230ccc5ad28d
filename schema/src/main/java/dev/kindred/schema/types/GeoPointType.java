package dev.kindred.schema.types;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.geo.GeoPointReader;
import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.GeoPoint;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** Points on Earth, each read as the two doubles that {@link #decode} takes. */
public final class GeoPointType extends DataType {
    private static final TypeOptions OPTIONS = TypeOptions.NONE
            .withFixed("index", "doc_values", "store", "null_value")
            .withChangeable("meta", "ignore_malformed", "ignore_z_value")
            .withDefaults(field ->
                    field.setIndex(true).setDocValues(true).setStore(false).setNullValue(Values.NULL));

    /** How {@code fields} shows a point. Elsewhere it is always "LAT, LON". */
    private enum Format implements ValueFormat {
        GEOJSON,
        WKT;

        @Override
        public String format(byte[] stored) {
            return GeoPoints.toText(decode(stored));
        }
    }

    private final GeoPointReader reader;

    /** Whether coordinates out of range are wrapped around the globe, as {@code ignore_malformed} asks. */
    private final boolean normalizes;

    GeoPointType(GeoPointReader reader, boolean normalizes) {
        super(FieldType.FIELD_TYPE_GEO_POINT, ValueKind.NONE, OPTIONS);
        this.reader = reader;
        this.normalizes = normalizes;
    }

    public static GeoPoint decode(byte[] encoded) {
        ByteBuffer doubles = ByteBuffer.wrap(encoded);
        return GeoPoints.of(doubles.getDouble(0), doubles.getDouble(Double.BYTES));
    }

    /** A point that a request gives as a string. */
    public static GeoPoint parse(Value point) {
        return GeoPoints.checked(GeoPointReader.LENIENT.parse(Values.toText(point)));
    }

    @Override
    Value normalNullValue(String text) {
        try {
            return Values.of(GeoPoints.toText(reader.parse(text)));
        } catch (KindredException malformed) {
            return Values.of(text);
        }
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        return new GeoPointType(
                new GeoPointReader(!field.hasIgnoreZValue() || field.getIgnoreZValue()), field.getIgnoreMalformed());
    }

    @Override
    public Shape shape() {
        return Shape.ANY;
    }

    @Override
    public void read(JsonParser parser, ValueSink sink) throws IOException {
        reader.readAll(parser, point -> add(point, sink), sink::nullValue);
    }

    @Override
    public void readText(String text, ValueSink sink) {
        add(reader.parse(text), sink);
    }

    @Override
    public ValueFormat format(String pattern, ZoneId zone) {
        require(
                pattern.isEmpty() || pattern.equals("geojson") || pattern.equals("wkt"),
                "the format of a point must be [geojson] or [wkt]");
        return pattern.equals("wkt") ? Format.WKT : Format.GEOJSON;
    }

    @Override
    public List<Value> showAll(JsonNode value, ValueFormat format) {
        List<Value> shown = new ArrayList<>();
        try (JsonParser parser = value.traverse()) {
            parser.nextToken();
            reader.readAll(parser, point -> shown.add(Values.of(text(onMap(point), format))), () -> {});
        } catch (KindredException malformed) {
            // The points before it were indexed, and the rest skipped.
            return shown;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return shown;
    }

    @Override
    public boolean showsJson(ValueFormat format) {
        return format == Format.GEOJSON;
    }

    private static String text(GeoPoint point, ValueFormat format) {
        return format == Format.WKT
                ? "POINT (" + point.getLon() + " " + point.getLat() + ")"
                : "{\"type\":\"Point\",\"coordinates\":[" + point.getLon() + "," + point.getLat() + "]}";
    }

    private void add(GeoPoint written, ValueSink sink) {
        GeoPoint point = onMap(written);
        sink.countValue();
        sink.bytes(ByteBuffer.allocate(2 * Double.BYTES)
                .putDouble(point.getLat())
                .putDouble(point.getLon())
                .array());
    }

    private GeoPoint onMap(GeoPoint point) {
        return normalizes ? GeoPoints.normalized(point) : GeoPoints.checked(point);
    }
}
