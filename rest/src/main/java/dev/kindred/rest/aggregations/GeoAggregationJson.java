package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.geo.Geohashes;
import dev.kindred.proto.geo.Lengths;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.GeoBoundsAggregation;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoDistanceAggregation;
import dev.kindred.proto.v1.GeoGridAggregation;
import dev.kindred.proto.v1.GeoResult;
import dev.kindred.rest.json.JsonObject;
import dev.kindred.rest.json.JsonValue;
import dev.kindred.rest.query.GeoJson;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/** The aggregations of points. */
final class GeoAggregationJson {
    static final List<KindJson> KINDS = List.of(
            KindJson.of(
                    "geohash_grid",
                    body -> readGrid(body, GeoAggregationJson::geohashLength),
                    Aggregation.Builder::setGeohashGrid,
                    GeoAggregationJson::writeGrid),
            KindJson.of(
                    "geotile_grid",
                    body -> readGrid(body, JsonValue::asInt),
                    Aggregation.Builder::setGeotileGrid,
                    GeoAggregationJson::writeGrid),
            KindJson.keyed(
                    "geo_distance",
                    GeoAggregationJson::readRings,
                    Aggregation.Builder::setGeoDistance,
                    KindJson.keyedOr(false),
                    RangeJson::write),
            KindJson.of(
                    "geo_bounds",
                    GeoAggregationJson::readBounds,
                    Aggregation.Builder::setGeoBounds,
                    GeoAggregationJson::writeBounds),
            KindJson.of(
                    "geo_centroid",
                    AggregatedFieldJson::read,
                    Aggregation.Builder::setGeoCentroid,
                    GeoAggregationJson::writeCentroid));

    private GeoAggregationJson() {}

    private static GeoGridAggregation.Builder readGrid(JsonObject body, Function<JsonValue, Integer> precision) {
        GeoGridAggregation.Builder grid = GeoGridAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.read("precision", precision, grid::setPrecision);
        body.read("size", JsonValue::asInt, grid::setSize);
        body.read("shard_size", JsonValue::asInt, grid::setShardSize);
        body.read("bounds", GeoJson::box, grid::setBounds);
        return grid;
    }

    /** A length in characters, or the most that a cell may measure, such as {@code 1km}. */
    private static int geohashLength(JsonValue precision) {
        return precision.asString().chars().anyMatch(Character::isLetter)
                ? Geohashes.lengthFor(Lengths.meters(precision.asString()))
                : precision.asInt();
    }

    private static GeoDistanceAggregation.Builder readRings(JsonObject body) {
        GeoDistanceAggregation.Builder rings = GeoDistanceAggregation.newBuilder()
                .setValues(AggregatedFieldJson.read(body))
                .setDistances(GeoJson.distances(body)
                        .addOrigins(GeoJson.point(body.required("origin", "center", "point", "por"))));
        body.required("ranges").asArray().forEach(range -> rings.addRanges(RangeJson.readRange(range)));
        return rings;
    }

    private static GeoBoundsAggregation.Builder readBounds(JsonObject body) {
        GeoBoundsAggregation.Builder bounds =
                GeoBoundsAggregation.newBuilder().setValues(AggregatedFieldJson.read(body));
        body.read("wrap_longitude", JsonValue::asBoolean, bounds::setWrapLongitude);
        return bounds;
    }

    private static void writeGrid(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        out.writeBuckets(request, result.getBuckets(), out::writeKey);
    }

    private static void writeBounds(ResultWriter out, Requested request, AggregationResult result) throws IOException {
        if (result.getGeo().hasBounds()) {
            GeoBox box = result.getGeo().getBounds();
            out.json().writeObjectFieldStart("bounds");
            writePoint(out.json(), "top_left", box.getTop(), box.getLeft());
            writePoint(out.json(), "bottom_right", box.getBottom(), box.getRight());
            out.json().writeEndObject();
        }
    }

    private static void writeCentroid(ResultWriter out, Requested request, AggregationResult result)
            throws IOException {
        GeoResult points = result.getGeo();
        if (points.hasCentroid()) {
            writePoint(
                    out.json(),
                    "location",
                    points.getCentroid().getLat(),
                    points.getCentroid().getLon());
        }
        out.json().writeNumberField("count", points.getCount());
    }

    private static void writePoint(JsonGenerator json, String name, double lat, double lon) throws IOException {
        json.writeObjectFieldStart(name);
        json.writeNumberField("lat", lat);
        json.writeNumberField("lon", lon);
        json.writeEndObject();
    }
}
