package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.GeoDistanceAggregation;
import dev.kindred.proto.v1.GeoDistances;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.Comparator;
import java.util.List;

/** {@code geo_distance}: rings around an origin. */
public final class GeoDistanceSpec extends MultiBucketSpec {
    private final GeoDistanceAggregation options;

    public GeoDistanceSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
        this.options = request.getGeoDistance();
    }

    public FieldValues values(FieldResolver fields) {
        return fields.points(options.getValues());
    }

    public GeoDistances distances() {
        return options.getDistances();
    }

    /** The rings in the order of the request. */
    public List<NumberRange> ranges() {
        return RangeSpec.checked(options.getRangesList()).stream()
                .map(range -> new NumberRange(
                        range.getKey(), bound(range.getFrom(), 0), bound(range.getTo(), Double.POSITIVE_INFINITY)))
                .toList();
    }

    @Override
    public int featureLevel() {
        return 2;
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        values(context.fields());
        require(distances().getOriginsCount() == 1, "the aggregation requires one [origin]");
        return new ListedBucketsReducer(
                ranges().stream().map(GeoDistanceSpec::heading).toList(),
                Comparator.naturalOrder(),
                new Reducers(children(), context));
    }

    private static double bound(Value bound, double open) {
        double distance = Values.isNull(bound) ? open : Values.toDouble(bound);
        require(distance >= 0, "the bound of a ring must be a distance of 0 or more");
        return distance;
    }

    private static Bucket heading(NumberRange ring) {
        boolean closed = Double.isFinite(ring.to());
        String key = (ring.from() == 0 ? "*" : Double.toString(ring.from())) + "-"
                + (closed ? Double.toString(ring.to()) : "*");
        Bucket.Builder bucket = ListedBucketsReducer.named(ring.key().isEmpty() ? key : ring.key())
                .setFrom(FormattedNumbers.of(ring.from(), ValueFormat.RAW));
        return (closed ? bucket.setTo(FormattedNumbers.of(ring.to(), ValueFormat.RAW)) : bucket).build();
    }
}
