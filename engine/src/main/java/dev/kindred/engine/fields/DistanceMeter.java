package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.geo.Lengths;
import dev.kindred.proto.v1.GeoDistances;
import dev.kindred.proto.v1.GeoPoint;
import java.util.List;
import org.apache.lucene.geo.GeoUtils;
import org.apache.lucene.util.SloppyMath;

/** Measures how far the points of doc values are from some origins. */
public final class DistanceMeter {
    private static final int MAX_ORIGINS = 1_024;

    private final List<GeoPoint> origins;
    private final double metersPerUnit;
    private final boolean plane;

    public DistanceMeter(GeoDistances options) {
        if (options.getOriginsCount() < 1 || options.getOriginsCount() > MAX_ORIGINS) {
            throw KindredException.illegalArgument(
                    "a distance needs from 1 to " + MAX_ORIGINS + " points to measure from");
        }
        this.origins = options.getOriginsList().stream().map(GeoPoints::checked).toList();
        this.metersPerUnit = Lengths.metersPer(options.getUnit());
        this.plane = options.getPlane();
    }

    public int originCount() {
        return origins.size();
    }

    /** The distance of a point, as {@link GeoPointSearchField#encode} gives it, from one of the origins. */
    public double measure(long point, int origin) {
        GeoPoint from = origins.get(origin);
        double lat = GeoPointSearchField.latitudeOf(point);
        double lon = GeoPointSearchField.longitudeOf(point);
        if (!plane) {
            return SloppyMath.haversinMeters(from.getLat(), from.getLon(), lat, lon) / metersPerUnit;
        }
        double east = Math.toRadians(lon - from.getLon()) * Math.cos(Math.toRadians((lat + from.getLat()) / 2));
        double north = Math.toRadians(lat - from.getLat());
        return Math.sqrt(east * east + north * north) * GeoUtils.EARTH_MEAN_RADIUS_METERS / metersPerUnit;
    }
}
