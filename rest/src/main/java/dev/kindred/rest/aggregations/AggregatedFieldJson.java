package dev.kindred.rest.aggregations;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.Locale;
import java.util.Map;

/** Reads the keys that say which values an aggregation takes. */
final class AggregatedFieldJson {
    private static final Map<String, FieldType> VALUE_TYPES = Map.of(
            "string",
            FieldType.FIELD_TYPE_KEYWORD,
            "long",
            FieldType.FIELD_TYPE_LONG,
            "integer",
            FieldType.FIELD_TYPE_INTEGER,
            "double",
            FieldType.FIELD_TYPE_DOUBLE,
            "float",
            FieldType.FIELD_TYPE_FLOAT,
            "number",
            FieldType.FIELD_TYPE_DOUBLE,
            "numeric",
            FieldType.FIELD_TYPE_DOUBLE,
            "date",
            FieldType.FIELD_TYPE_DATE,
            "boolean",
            FieldType.FIELD_TYPE_BOOLEAN,
            "ip",
            FieldType.FIELD_TYPE_IP);

    private AggregatedFieldJson() {}

    static AggregatedField.Builder read(JsonObject body) {
        body.refuse("script");
        AggregatedField.Builder field =
                AggregatedField.newBuilder().setField(body.required("field").asString());
        body.read("missing", JsonValue::asScalar, field::setMissing);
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
