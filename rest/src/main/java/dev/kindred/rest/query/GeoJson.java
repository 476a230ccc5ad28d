package dev.kindred.rest.query;

import com.fasterxml.jackson.core.JsonParser;
import com.google.common.base.CaseFormat;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.geo.GeoPointReader;
import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.geo.Geohashes;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoDistances;
import dev.kindred.proto.v1.GeoPoint;
import dev.kindred.proto.v1.Value;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the points, boxes and measures of distance that queries, sorts and aggregations share. */
public final class GeoJson {
    private static final Pattern BBOX =
            Pattern.compile("(?i)\\s*+BBOX\\s*+\\(([^,]*+),([^,]*+),([^,]*+),([^,)]*+)\\)\\s*+");
    private static final Map<String, Boolean> IS_PLANE = Map.of("arc", false, "sloppy_arc", false, "plane", true);

    /** As in OpenSearch, a request cannot search off the map, even if it says to ignore that. */
    private static final Map<String, Boolean> COERCES =
            Map.of("strict", false, "ignore_malformed", false, "coerce", true);

    private GeoJson() {}

    public static GeoPoint point(JsonValue value) {
        List<GeoPoint> points = points(value);
        if (points.size() != 1) {
            throw value.expected("one point");
        }
        return points.getFirst();
    }

    /** A scalar as it is, or a point that is written as an object or an array, as a string. */
    public static Value scalarOrPoint(JsonValue value) {
        return value.isObject() || value.isArray()
                ? Value.newBuilder()
                        .setStringValue(GeoPoints.toText(point(value)))
                        .build()
                : value.asScalar();
    }

    /** Reads two corners, four sides, or {@code wkt}. A corner that is a geohash is that corner of its cell. */
    public static GeoBox box(JsonValue value) {
        JsonObject body = value.asObject();
        Map<String, Double> sides = new HashMap<>();
        body.optional("wkt").ifPresent(wkt -> {
            Matcher numbers = BBOX.matcher(wkt.asString());
            if (!numbers.matches()) {
                throw wkt.expected("a box such as BBOX (LEFT, RIGHT, TOP, BOTTOM)");
            }
            List<String> order = List.of("left", "right", "top", "bottom");
            order.forEach(side -> sides.put(
                    side,
                    JsonValue.ofText(numbers.group(order.indexOf(side) + 1), wkt.path())
                            .asDouble()));
        });
        for (String vertical : List.of("top", "bottom")) {
            for (String horizontal : List.of("left", "right")) {
                String name = vertical + "_" + horizontal;
                body.optional(name, CaseFormat.LOWER_UNDERSCORE.to(CaseFormat.LOWER_CAMEL, name))
                        .map(GeoJson::corner)
                        .ifPresent(corner -> {
                            sides.put(vertical, vertical.equals("top") ? corner.getTop() : corner.getBottom());
                            sides.put(horizontal, horizontal.equals("left") ? corner.getLeft() : corner.getRight());
                        });
            }
        }
        ToDoubleFunction<String> side = name -> body.optional(name)
                .map(JsonValue::asDouble)
                .or(() -> Optional.ofNullable(sides.get(name)))
                .orElseThrow(() -> value.invalid("requires [" + name + "], or a corner on that side"));
        GeoBox box = GeoBox.newBuilder()
                .setTop(side.applyAsDouble("top"))
                .setLeft(side.applyAsDouble("left"))
                .setBottom(side.applyAsDouble("bottom"))
                .setRight(side.applyAsDouble("right"))
                .build();
        body.finish();
        return box;
    }

    /** Reads {@code unit} and {@code distance_type}. */
    public static GeoDistances.Builder distances(JsonObject body) {
        GeoDistances.Builder distances = GeoDistances.newBuilder();
        body.read("unit", JsonValue::asString, distances::setUnit);
        body.read("distance_type", type -> type.asChoice(IS_PLANE), distances::setPlane);
        return distances;
    }

    /** One point, or an array of them. */
    static List<GeoPoint> points(JsonValue value) {
        List<GeoPoint> points = new ArrayList<>();
        try (JsonParser parser = value.node().traverse()) {
            parser.nextToken();
            GeoPointReader.LENIENT.readAll(parser, points::add, () -> {
                throw KindredException.illegalArgument("null is not a point");
            });
        } catch (KindredException e) {
            throw value.invalid("must be a point: " + e.reason());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return points;
    }

    /** Reads {@code validation_method}: whether coordinates out of range are wrapped around the globe. */
    static boolean coerces(JsonObject body) {
        return body.optional("validation_method")
                .map(method -> method.asChoice(COERCES))
                .orElse(false);
    }

    static List<GeoPoint> coerced(List<GeoPoint> points, boolean coerces) {
        return coerces ? points.stream().map(GeoPoints::normalized).toList() : points;
    }

    private static GeoBox corner(JsonValue value) {
        if (value.isString() && Geohashes.isGeohash(value.asString())) {
            return Geohashes.cell(value.asString());
        }
        GeoPoint point = point(value);
        return GeoBox.newBuilder()
                .setTop(point.getLat())
                .setBottom(point.getLat())
                .setLeft(point.getLon())
                .setRight(point.getLon())
                .build();
    }
}
