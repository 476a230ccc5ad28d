package dev.kindred.rest.query;

import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.v1.GeoBoundingBoxQuery;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoDistanceQuery;
import dev.kindred.proto.v1.GeoPoint;
import dev.kindred.proto.v1.GeoPolygonQuery;
import dev.kindred.proto.v1.Query;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import java.util.Map;
import java.util.function.Consumer;

/** Reads the queries for points in an area. Each has its field as a key among its options. */
final class GeoQueryJson {
    /** OpenSearch takes these and has one way to run the query, as Kindred has. */
    private static final Map<String, Boolean> EXECUTIONS = Map.of("memory", true, "indexed", true);

    private GeoQueryJson() {}

    static void distance(JsonObject body, Query.Builder query) {
        GeoDistanceQuery.Builder near = GeoDistanceQuery.newBuilder();
        // As in OpenSearch, the query measures along the globe whatever its [distance_type].
        String unit = GeoJson.distances(body).getUnit();
        String distance = body.required("distance").asString().strip();
        near.setDistance(
                distance.isEmpty() || Character.isLetter(distance.charAt(distance.length() - 1))
                        ? distance
                        : distance + unit);
        boolean coerces = GeoJson.coerces(body);
        JsonObject.Member field = field(body, query, near::setIgnoreUnmapped);
        GeoPoint center = GeoJson.point(field.value());
        query.setGeoDistance(near.setField(field.name()).setCenter(coerces ? GeoPoints.normalized(center) : center));
    }

    static void box(JsonObject body, Query.Builder query) {
        GeoBoundingBoxQuery.Builder within = GeoBoundingBoxQuery.newBuilder();
        body.optional("type").ifPresent(type -> type.asChoice(EXECUTIONS));
        boolean coerces = GeoJson.coerces(body);
        JsonObject.Member field = field(body, query, within::setIgnoreUnmapped);
        GeoBox box = GeoJson.box(field.value());
        query.setGeoBoundingBox(within.setField(field.name()).setBox(coerces ? onMap(box) : box));
    }

    static void polygon(JsonObject body, Query.Builder query) {
        GeoPolygonQuery.Builder within = GeoPolygonQuery.newBuilder();
        boolean coerces = GeoJson.coerces(body);
        JsonObject.Member field = field(body, query, within::setIgnoreUnmapped);
        JsonObject polygon = field.value().asObject();
        within.addAllPoints(GeoJson.coerced(GeoJson.points(polygon.required("points")), coerces));
        polygon.finish();
        query.setGeoPolygon(within.setField(field.name()));
    }

    private static JsonObject.Member field(JsonObject body, Query.Builder query, Consumer<Boolean> ignoreUnmapped) {
        QueryJson.readCommon(body, query);
        body.read("ignore_unmapped", JsonValue::asBoolean, ignoreUnmapped);
        return body.single("field");
    }

    /** A map that is zoomed far out asks for more than the whole globe. */
    private static GeoBox onMap(GeoBox box) {
        boolean allAround = box.getRight() - box.getLeft() >= 360;
        return GeoBox.newBuilder()
                .setTop(Math.clamp(box.getTop(), -90, 90))
                .setBottom(Math.clamp(box.getBottom(), -90, 90))
                .setLeft(
                        allAround
                                ? -180
                                : GeoPoints.normalized(GeoPoints.of(0, box.getLeft()))
                                        .getLon())
                .setRight(
                        allAround
                                ? 180
                                : GeoPoints.normalized(GeoPoints.of(0, box.getRight()))
                                        .getLon())
                .build();
    }
}
