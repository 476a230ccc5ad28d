package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.GeoJson;
import java.util.Locale;
import java.util.Map;

/** Reads the keys that say which values an aggregation takes. */
final class AggregatedFieldJson {
    private static final Map<String, FieldType> VALUE_TYPES = Map.ofEntries(
            Map.entry("unsigned_long", FieldType.FIELD_TYPE_UNSIGNED_LONG),
            Map.entry("geo_point", FieldType.FIELD_TYPE_GEO_POINT),
            Map.entry("string", FieldType.FIELD_TYPE_KEYWORD),
            Map.entry("long", FieldType.FIELD_TYPE_LONG),
            Map.entry("integer", FieldType.FIELD_TYPE_INTEGER),
            Map.entry("double", FieldType.FIELD_TYPE_DOUBLE),
            Map.entry("float", FieldType.FIELD_TYPE_FLOAT),
            Map.entry("number", FieldType.FIELD_TYPE_DOUBLE),
            Map.entry("numeric", FieldType.FIELD_TYPE_DOUBLE),
            Map.entry("date", FieldType.FIELD_TYPE_DATE),
            Map.entry("boolean", FieldType.FIELD_TYPE_BOOLEAN),
            Map.entry("ip", FieldType.FIELD_TYPE_IP));

    private AggregatedFieldJson() {}

    static AggregatedField.Builder read(JsonObject body) {
        body.refuse("script");
        AggregatedField.Builder field =
                AggregatedField.newBuilder().setField(body.required("field").asString());
        body.read("missing", GeoJson::scalarOrPoint, field::setMissing);
        body.read("format", JsonValue::asString, field::setFormat);
        body.read("time_zone", AggregatedFieldJson::readTimeZone, field::setTimeZone);
        body.read("value_type", type -> type.asChoice(VALUE_TYPES), field::setUnmappedType);
        return field;
    }

    /** Reads an object that holds nothing else. */
    static AggregatedField.Builder readWhole(JsonValue value) {
        JsonObject body = value.asObject();
        AggregatedField.Builder field = read(body);
        body.finish();
        return field;
    }

    /** A number is an offset in hours. */
    private static String readTimeZone(JsonValue zone) {
        return zone.node().isNumber() ? String.format(Locale.ROOT, "%+03d:00", zone.asInt()) : zone.asString();
    }
}
