package dev.kindred.rest.query;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.GeoDistances;
import dev.kindred.proto.v1.JoinSort;
import dev.kindred.proto.v1.NestedSort;
import dev.kindred.proto.v1.Sort;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.proto.v1.SortOrder;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the keys of a sort. */
public final class SortJson {
    static final Map<String, SortMode> MODES = EnumWords.of(SortMode.class);

    private static final Map<String, SortOrder> ORDERS = EnumWords.of(SortOrder.class);
    private static final Set<String> UNSUPPORTED_KEYS = Set.of("_script");
    private static final Set<String> DISTANCE_KEYS = Set.of("_geo_distance", "_geoDistance");

    private SortJson() {}

    /** Reads one key or a list. A key is a field, {@code {field: order}} or {@code {field: {options}}}. */
    public static List<Sort> read(JsonValue value) {
        List<Sort> keys = new ArrayList<>();
        for (JsonValue item : value.asList()) {
            if (item.isObject()) {
                item.asObject().rest().forEach(member -> keys.add(readKey(member.name(), member.value())));
            } else {
                keys.add(on(item.asString()).build());
            }
        }
        return keys;
    }

    /** Reads the form that a URL uses: {@code year:desc,title}. */
    public static List<Sort> readParameter(JsonValue value) {
        List<Sort> keys = new ArrayList<>();
        for (String key : value.asCommaSeparated()) {
            int colon = key.lastIndexOf(':');
            if (colon < 0) {
                keys.add(on(key).build());
            } else {

                keys.add(readKey(key.substring(0, colon), JsonValue.ofText(key.substring(colon + 1), value.path())));
            }
        }
        return keys;
    }

    private static Sort.Builder on(String field) {
        if (UNSUPPORTED_KEYS.contains(field)) {
            throw KindredException.unsupported("sorting by [" + field + "]");
        }
        if (DISTANCE_KEYS.contains(field)) {
            throw KindredException.illegalArgument(
                    "a sort by [" + field + "] needs an object with a field and a point");
        }
        return Sort.newBuilder().setField(field);
    }

    private static Sort readDistanceKey(JsonObject body) {
        Sort.Builder sort = Sort.newBuilder();
        GeoDistances.Builder distances = GeoJson.distances(body);
        boolean coerces = GeoJson.coerces(body);
        body.read("order", direction -> direction.asChoice(ORDERS), sort::setOrder);
        body.optional("mode", "sort_mode").map(choice -> choice.asChoice(MODES)).ifPresent(sort::setMode);
        if (body.optional("ignore_unmapped").map(JsonValue::asBoolean).orElse(false)) {
            sort.setUnmappedType("geo_point");
        }
        readThrough(body, sort);
        JsonObject.Member field = body.single("field");
        return sort.setField(field.name())
                .setGeoDistance(distances.addAllOrigins(GeoJson.coerced(GeoJson.points(field.value()), coerces)))
                .build();
    }

    private static Sort readKey(String field, JsonValue value) {
        if (DISTANCE_KEYS.contains(field) && value.isObject()) {
            return readDistanceKey(value.asObject());
        }
        Sort.Builder sort = on(field);
        if (!value.isObject()) {
            return sort.setOrder(value.asChoice(ORDERS)).build();
        }
        JsonObject body = value.asObject();
        body.read("order", order -> order.asChoice(ORDERS), sort::setOrder);
        body.read("mode", mode -> mode.asChoice(MODES), sort::setMode);
        body.read("missing", JsonValue::asScalar, sort::setMissing);
        if (body.optional("ignore_unmapped").map(JsonValue::asBoolean).orElse(false)) {
            sort.setUnmappedType("long");
        }
        body.read("unmapped_type", JsonValue::asString, sort::setUnmappedType);
        body.read("numeric_type", JsonValue::asString, sort::setNumericType);
        readThrough(body, sort);
        body.finish();
        return sort.build();
    }

    private static void readThrough(JsonObject body, Sort.Builder sort) {
        if (Stream.of("nested", "nested_path", "children", "parent")
                        .filter(body::has)
                        .count()
                > 1) {
            throw body.value().invalid("may have only one of [nested], [children] and [parent]");
        }
        body.read("nested", SortJson::nested, sort::setNested);
        body.read("children", SortJson::join, sort::setChildren);
        body.read("parent", SortJson::join, sort::setParent);
        body.optional("nested_path").ifPresent(path -> {
            NestedSort.Builder nested = sort.getNestedBuilder().setPath(path.asString());
            body.read("nested_filter", QueryJson::read, nested::setFilter);
        });
    }

    private static NestedSort nested(JsonValue value) {
        JsonObject body = value.asObject();
        NestedSort.Builder nested =
                NestedSort.newBuilder().setPath(body.required("path").asString());
        body.read("filter", QueryJson::read, nested::setFilter);
        body.read("max_children", JsonValue::asInt, nested::setMaxChildren);
        body.read("nested", SortJson::nested, nested::setNested);
        body.finish();
        return nested.build();
    }

    private static JoinSort join(JsonValue value) {
        JsonObject body = value.asObject();
        JoinSort.Builder join =
                JoinSort.newBuilder().setType(body.required("type").asString());
        body.read("filter", QueryJson::read, join::setFilter);
        body.finish();
        return join.build();
    }
}
