package dev.kindred.engine.query.scoring;

import dev.kindred.engine.fields.DistanceMeter;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.geo.Lengths;
import dev.kindred.proto.v1.DecayCurve;
import dev.kindred.proto.v1.DecayFunction;
import dev.kindred.proto.v1.GeoDistances;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.types.GeoPointType;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;

/** {@code gauss}, {@code exp} and {@code linear}: scores that fall with a value's distance from an origin. */
public final class Decay implements DocumentFunction {
    private static final double DEFAULT_DECAY = 0.5;
    private static final Pattern DURATION = Pattern.compile("(\\d{1,15}(?:\\.\\d{1,9})?) ?([a-z]{0,2})");
    private static final Map<String, Double> UNIT_MILLIS =
            Map.of("ms", 1.0, "s", 1e3, "m", 60e3, "h", 3_600e3, "d", 86_400e3, "w", 604_800e3);

    private final SearchField field;
    private final SortMode mode;

    /** How far a value of the doc values is from the origin. */
    private final LongToDoubleFunction fromOrigin;

    private final double offset;
    private final DoubleUnaryOperator curve;

    private Decay(
            SearchField field,
            SortMode mode,
            LongToDoubleFunction fromOrigin,
            double offset,
            DoubleUnaryOperator curve) {
        this.field = field;
        this.mode = mode;
        this.fromOrigin = fromOrigin;
        this.offset = offset;
        this.curve = curve;
    }

    public static DocumentFunction of(DecayFunction options, Fields fields, long nowMillis) {
        SearchField field = fields.field(options.getField()) instanceof GeoPointSearchField points
                ? points
                : NumberFields.require(fields, options.getField(), "decay function");
        field.requireDocValues();
        boolean dates = field.type().isDate();
        Options.require(options.hasScale(), "decay function", "scale");
        Options.require(dates || options.hasOrigin(), "decay function", "origin");
        double scale = distance(options.getScale(), field);
        double offset = options.hasOffset() ? distance(options.getOffset(), field) : 0;
        double decay = options.hasDecay() ? options.getDecay() : DEFAULT_DECAY;
        if (!(scale > 0 && offset >= 0 && decay > 0 && decay < 1)) {
            throw KindredException.illegalArgument(
                    "a decay function needs a [scale] above 0, an [offset] of 0 or more and a [decay] between 0 and 1");
        }
        SortMode mode = Options.known(options.getMultiValueMode(), "multi_value_mode");
        return new Decay(
                field, mode, fromOrigin(field, options, nowMillis), offset, curve(options.getCurve(), scale, decay));
    }

    @Override
    public InSegment in(LeafReaderContext segment) throws IOException {
        SortedNumericDocValues values = field.numbers(segment.reader());
        return doc -> values.advanceExact(doc) ? curve.applyAsDouble(distanceOf(values)) : 1;
    }

    private double distanceOf(SortedNumericDocValues values) throws IOException {
        int count = values.docValueCount();
        if (count == 1) {
            return distanceOf(values.nextValue());
        }
        double[] distances = new double[count];
        for (int i = 0; i < count; i++) {
            distances[i] = distanceOf(values.nextValue());
        }
        Arrays.sort(distances);
        return switch (mode) {
            case SORT_MODE_DEFAULT, SORT_MODE_MIN, UNRECOGNIZED -> distances[0];
            case SORT_MODE_MAX -> distances[count - 1];
            case SORT_MODE_SUM -> Arrays.stream(distances).sum();
            case SORT_MODE_AVG -> Arrays.stream(distances).sum() / count;
            case SORT_MODE_MEDIAN -> (distances[(count - 1) / 2] + distances[count / 2]) / 2;
        };
    }

    private double distanceOf(long encoded) {
        return Math.max(0, fromOrigin.applyAsDouble(encoded) - offset);
    }

    private static LongToDoubleFunction fromOrigin(SearchField field, DecayFunction options, long nowMillis) {
        if (field instanceof GeoPointSearchField) {
            DistanceMeter meter = new DistanceMeter(GeoDistances.newBuilder()
                    .addOrigins(GeoPointType.parse(options.getOrigin()))
                    .build());
            return point -> meter.measure(point, 0);
        }
        double origin = options.hasOrigin()
                ? field.type().format("", ZoneOffset.UTC).parseDouble(options.getOrigin(), nowMillis)
                : (double) nowMillis;
        NumberCodec codec = field.codec();
        return encoded -> Math.abs(codec.decode(encoded) - origin);
    }

    private static DoubleUnaryOperator curve(DecayCurve curve, double scale, double decay) {
        double logDecay = Math.log(decay);
        return switch (Options.known(curve, "curve")) {
            case DECAY_CURVE_GAUSS, UNRECOGNIZED -> distance -> Math.exp(logDecay * Math.pow(distance / scale, 2));
            case DECAY_CURVE_EXP -> distance -> Math.exp(logDecay * distance / scale);
            case DECAY_CURVE_LINEAR -> distance -> Math.max(0, 1 - (1 - decay) * distance / scale);
        };
    }

    private static double distance(Value value, SearchField field) {
        String text = Values.toText(value);
        if (field instanceof GeoPointSearchField) {
            return Lengths.meters(text);
        }
        if (!field.type().isDate() || text.equals("0")) {
            return Values.toDouble(value);
        }
        Matcher duration = DURATION.matcher(text);
        Double unitMillis = duration.matches() ? UNIT_MILLIS.get(duration.group(2)) : null;
        if (unitMillis == null) {
            throw KindredException.illegalArgument(
                    "on a date field, [scale] and [offset] are times such as 12h or 10d, not " + Values.quote(text));
        }
        return Double.parseDouble(duration.group(1)) * unitMillis;
    }
}
