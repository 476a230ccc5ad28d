package dev.kindred.proto.geo;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoPoint;

/** Makes and checks points and boxes. */
public final class GeoPoints {
    private static final int MAX_QUOTED_CHARS = 100;

    private GeoPoints() {}

    public static GeoPoint of(double lat, double lon) {
        return GeoPoint.newBuilder().setLat(lat).setLon(lon).build();
    }

    /** Refuses a point that is not on the map. */
    public static GeoPoint checked(GeoPoint point) {
        if (!(Math.abs(point.getLat()) <= 90)) {
            throw KindredException.illegalArgument("the latitude [" + point.getLat() + "] is not from -90 to 90");
        }
        if (!(Math.abs(point.getLon()) <= 180)) {
            throw KindredException.illegalArgument("the longitude [" + point.getLon() + "] is not from -180 to 180");
        }
        return point;
    }

    /** Refuses a box that is not on the map, or is upside down. */
    public static GeoBox checked(GeoBox box) {
        checked(of(box.getTop(), box.getLeft()));
        checked(of(box.getBottom(), box.getRight()));
        if (box.getTop() < box.getBottom()) {
            throw KindredException.illegalArgument(
                    "the top of a box, [" + box.getTop() + "], is below its bottom, [" + box.getBottom() + "]");
        }
        return box;
    }

    /** The same place with its coordinates in range. A latitude past a pole comes down on the other side. */
    public static GeoPoint normalized(GeoPoint point) {
        double lat = withinHalfTurn(point.getLat());
        return Math.abs(lat) <= 90
                ? of(lat, withinHalfTurn(point.getLon()))
                : of(Math.copySign(180, lat) - lat, withinHalfTurn(point.getLon() + 180));
    }

    /** As in {@code 52.4, 4.9}, which {@link GeoPointReader} reads back. */
    public static String toText(GeoPoint point) {
        return point.getLat() + ", " + point.getLon();
    }

    static String quote(String text) {
        return "[" + (text.length() > MAX_QUOTED_CHARS ? text.substring(0, MAX_QUOTED_CHARS) + "..." : text) + "]";
    }

    private static double withinHalfTurn(double degrees) {
        return Math.abs(degrees) <= 180 ? degrees : Math.IEEEremainder(degrees, 360);
    }
}
