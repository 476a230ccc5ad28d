package dev.kindred.engine.query;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.geo.Lengths;
import dev.kindred.proto.v1.GeoBoundingBoxQuery;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoDistanceQuery;
import dev.kindred.proto.v1.GeoPoint;
import dev.kindred.proto.v1.GeoPolygonQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.lucene.geo.Polygon;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;

/** Compiles the queries for points in an area. */
final class GeoQueries {
    private static final int MAX_CORNERS = 10_000;

    /** Lucene's tree of edges, for the index and for the doc values. */
    private static final int BYTES_PER_CORNER = 256;

    private GeoQueries() {}

    static Query distance(GeoDistanceQuery query, Fields fields) {
        Options.require(query.hasCenter(), "geo_distance", "center");
        GeoPoint center = GeoPoints.checked(query.getCenter());
        double meters = Lengths.meters(query.getDistance());
        if (meters <= 0) {
            throw KindredException.illegalArgument("the [distance] of [geo_distance] must be above 0");
        }
        return onField(
                "geo_distance",
                fields,
                query.getField(),
                query.getIgnoreUnmapped(),
                field -> field.distanceQuery(center, meters));
    }

    static Query box(GeoBoundingBoxQuery query, Fields fields) {
        Options.require(query.hasBox(), "geo_bounding_box", "box");
        GeoBox box = GeoPoints.checked(query.getBox());
        return onField(
                "geo_bounding_box", fields, query.getField(), query.getIgnoreUnmapped(), field -> field.boxQuery(box));
    }

    static Query polygon(GeoPolygonQuery query, QueryContext context) {
        QueryLimits.check(query.getPointsCount(), MAX_CORNERS, "the number of points in a polygon");
        List<GeoPoint> ring = new ArrayList<>(query.getPointsList());
        ring.forEach(GeoPoints::checked);
        if (!ring.isEmpty() && !ring.getFirst().equals(ring.getLast())) {
            ring.add(ring.getFirst());
        }
        if (ring.size() < 4) {
            throw KindredException.illegalArgument("[geo_polygon] needs at least three corners");
        }
        context.account().reserve((long) ring.size() * BYTES_PER_CORNER, "the polygons of the query");
        Polygon polygon = new Polygon(
                ring.stream().mapToDouble(GeoPoint::getLat).toArray(),
                ring.stream().mapToDouble(GeoPoint::getLon).toArray());
        return onField(
                "geo_polygon",
                context.fields(),
                query.getField(),
                query.getIgnoreUnmapped(),
                field -> field.polygonQuery(polygon));
    }

    private static Query onField(
            String queryName,
            Fields fields,
            String name,
            boolean ignoreUnmapped,
            Function<GeoPointSearchField, Query> compile) {
        Options.require(!name.isEmpty(), queryName, "field");
        SearchField field = fields.field(name);
        return field == null && ignoreUnmapped
                ? MatchNoDocsQuery.INSTANCE
                : compile.apply(GeoPointSearchField.require(field, name, queryName));
    }
}
