package dev.kindred.proto.geo;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.GeoBox;

/** Geohashes. Each character is five bits, which halve a cell by longitude and by latitude in turn. */
public final class Geohashes {
    public static final int MAX_LENGTH = 12;
    public static final int BITS_PER_CHAR = 5;

    private static final String DIGITS = "0123456789bcdefghjkmnpqrstuvwxyz";
    private static final double EQUATOR_METERS = 2 * Math.PI * 6_378_137;
    private static final double POLE_TO_POLE_METERS = Math.PI * 6_356_752.314245;

    private Geohashes() {}

    public static boolean isGeohash(String text) {
        return !text.isEmpty() && text.chars().allMatch(digit -> DIGITS.indexOf(digit) >= 0);
    }

    /** The cell that a geohash names. Characters past the twelfth are below the precision of an index. */
    public static GeoBox cell(String geohash) {
        if (!isGeohash(geohash)) {
            throw KindredException.illegalArgument(GeoPoints.quote(geohash) + " is not a geohash");
        }
        double[] least = {-180, -90};
        double[] size = {360, 180};
        for (int bit = 0; bit < Math.min(geohash.length(), MAX_LENGTH) * BITS_PER_CHAR; bit++) {
            int digit = DIGITS.indexOf(geohash.charAt(bit / BITS_PER_CHAR));
            size[bit % 2] /= 2;
            least[bit % 2] += size[bit % 2] * ((digit >> (BITS_PER_CHAR - 1 - bit % BITS_PER_CHAR)) & 1);
        }
        return GeoBox.newBuilder()
                .setLeft(least[0])
                .setRight(least[0] + size[0])
                .setBottom(least[1])
                .setTop(least[1] + size[1])
                .build();
    }

    /** Spells the lowest bits of a long. */
    public static String spell(long bits, int length) {
        StringBuilder geohash = new StringBuilder(length);
        for (int left = length - 1; left >= 0; left--) {
            geohash.append(DIGITS.charAt((int) (bits >>> (left * BITS_PER_CHAR)) & (DIGITS.length() - 1)));
        }
        return geohash.toString();
    }

    /** The shortest length whose cells measure no more than a distance from corner to corner. It may be too long to use. */
    public static int lengthFor(double meters) {
        int length = 1;
        while (length <= MAX_LENGTH && diagonalMeters(length * BITS_PER_CHAR) > meters) {
            length++;
        }
        return length;
    }

    private static double diagonalMeters(int bits) {
        return Math.hypot(Math.scalb(EQUATOR_METERS, -(bits + 1) / 2), Math.scalb(POLE_TO_POLE_METERS, -bits / 2));
    }
}
