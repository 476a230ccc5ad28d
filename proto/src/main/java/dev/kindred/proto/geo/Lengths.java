package dev.kindred.proto.geo;

import dev.kindred.proto.errors.KindredException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads lengths such as {@code 12km}. */
public final class Lengths {
    private static final Pattern LENGTH =
            Pattern.compile("([+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d{1,3})?) *+([a-zA-Z]*+)");

    private Lengths() {}

    /** A number without a unit counts meters. */
    public static double meters(String length) {
        Matcher parts = LENGTH.matcher(length.strip());
        double meters = parts.matches() ? Double.parseDouble(parts.group(1)) * metersPer(parts.group(2)) : Double.NaN;
        if (!Double.isFinite(meters)) {
            throw KindredException.illegalArgument(
                    GeoPoints.quote(length) + " is not a distance, such as 500m or 12km");
        }
        return meters;
    }

    /** @param unit empty for the meter */
    public static double metersPer(String unit) {
        return switch (unit) {
            case "", "m", "meters" -> 1;
            case "km", "kilometers" -> 1000;
            case "cm", "centimeters" -> 0.01;
            case "mm", "millimeters" -> 0.001;
            case "mi", "miles" -> 1609.344;
            case "yd", "yards" -> 0.9144;
            case "ft", "feet" -> 0.3048;
            case "in", "inch" -> 0.0254;
            case "NM", "nmi", "nauticalmiles" -> 1852;
            default ->
                throw KindredException.illegalArgument(
                        GeoPoints.quote(unit) + " is not a unit of distance; use m, km, cm, mm, mi, yd, ft, in or nmi");
        };
    }
}
