package dev.kindred.proto.geo;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoPoint;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a point in any of its forms: {@code {"lat": 1, "lon": 2}}, {@code [2, 1]}, {@code "1,2"}, {@code "POINT (2 1)"},
 * a geohash, or GeoJSON. It does not check the range of the coordinates. What it accepts is fixed once released, since
 * logs are replayed.
 *
 * @param allowsAltitude whether a third coordinate is skipped, instead of refused
 */
public record GeoPointReader(boolean allowsAltitude) {
    public static final GeoPointReader LENIENT = new GeoPointReader(true);

    private static final Pattern WKT = Pattern.compile("(?i)POINT\\s*+\\(([^()]*+)\\)");
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d{1,3})?");
    private static final int MAX_CHARS = 1000;

    /** Reads the parser's current value: one point, or an array of points and nulls. */
    public void readAll(JsonParser parser, Consumer<GeoPoint> points, Runnable onNull) throws IOException {
        if (parser.currentToken() == JsonToken.VALUE_NULL) {
            onNull.run();
        } else if (parser.currentToken() == JsonToken.START_OBJECT) {
            points.accept(readObject(parser));
        } else if (parser.currentToken() != JsonToken.START_ARRAY) {
            require(
                    parser.currentToken() == JsonToken.VALUE_STRING,
                    GeoPoints.quote(parser.getText()) + " is not a point");
            points.accept(parse(parser.getText()));
        } else if (parser.nextToken().isNumeric()) {
            points.accept(readCoordinates(parser));
        } else {
            for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken()) {
                readAll(parser, points, onNull);
            }
        }
    }

    /** Reads a string. As in OpenSearch, a geohash stands for the south-west corner of its cell. */
    public GeoPoint parse(String written) {
        String text = written.strip();
        require(text.length() <= MAX_CHARS, GeoPoints.quote(text) + " is too long for a point");
        Matcher wkt = WKT.matcher(text);
        if (wkt.matches()) {
            double[] numbers = coordinates(wkt.group(1).strip().split("\\s+", -1));
            return GeoPoints.of(numbers[1], numbers[0]);
        }
        if (text.indexOf(',') >= 0) {
            double[] numbers = coordinates(text.split(",", -1));
            return GeoPoints.of(numbers[0], numbers[1]);
        }
        require(
                Geohashes.isGeohash(text),
                GeoPoints.quote(text) + " is not a point: write LAT,LON, POINT (LON LAT) or a geohash");
        GeoBox cell = Geohashes.cell(text);
        return GeoPoints.of(cell.getBottom(), cell.getLeft());
    }

    private GeoPoint readObject(JsonParser parser) throws IOException {
        Set<String> keys = new HashSet<>();
        GeoPoint.Builder point = GeoPoint.newBuilder();
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            JsonToken token = parser.nextToken();
            keys.add(key);
            switch (key) {
                case "lat" -> point.setLat(number(parser.getText()));
                case "lon" -> point.setLon(number(parser.getText()));
                case "geohash" -> point.mergeFrom(parse(parser.getText()));
                case "type" -> require(parser.getText().equalsIgnoreCase("Point"), "the [type] must be [Point]");
                case "coordinates" -> {
                    require(token == JsonToken.START_ARRAY, "[coordinates] must be an array");
                    parser.nextToken();
                    point.mergeFrom(readCoordinates(parser));
                }
                default -> throw KindredException.illegalArgument("a point has no key " + GeoPoints.quote(key));
            }
        }
        require(
                keys.equals(Set.of("lat", "lon"))
                        || keys.equals(Set.of("type", "coordinates"))
                        || keys.equals(Set.of("geohash")),
                "a point needs [lat] and [lon], or [type] and [coordinates], or [geohash]");
        return point.build();
    }

    /** The parser stands on the first item of an array. */
    private GeoPoint readCoordinates(JsonParser parser) throws IOException {
        List<String> texts = new ArrayList<>();
        for (; parser.currentToken() != JsonToken.END_ARRAY && texts.size() <= 3; parser.nextToken()) {
            require(parser.currentToken().isNumeric(), "the coordinates of a point must be numbers");
            texts.add(parser.getText());
        }
        double[] numbers = coordinates(texts.toArray(String[]::new));
        return GeoPoints.of(numbers[1], numbers[0]);
    }

    private double[] coordinates(String[] texts) {
        require(texts.length == 2 || texts.length == 3, "a point needs two coordinates, and may have an altitude");
        require(texts.length == 2 || allowsAltitude, "the point has an altitude, and [ignore_z_value] is false");
        return Arrays.stream(texts).mapToDouble(GeoPointReader::number).toArray();
    }

    private static double number(String written) {
        String text = written.strip();
        double number =
                text.length() <= MAX_CHARS && NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
        if (!Double.isFinite(number)) {
            throw KindredException.illegalArgument("the coordinate " + GeoPoints.quote(text) + " is not a number");
        }
        return number;
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw KindredException.illegalArgument(problem);
        }
    }
}
