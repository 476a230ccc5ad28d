package dev.kindred.schema.aggregations.buckets;

import dev.kindred.proto.geo.GeoPoints;
import dev.kindred.proto.geo.Geohashes;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.GeoGridAggregation;
import dev.kindred.proto.v1.TermsCut;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MergedBucket;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.KeyOrder;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * {@code geohash_grid} and {@code geotile_grid}. Shards name a cell by a long: the bits of its geohash, or what {@link
 * #tile} gives.
 */
public final class GeoGridSpec extends MultiBucketSpec {
    private static final int MAX_ZOOM = 29;
    private static final int DEFAULT_ZOOM = 7;
    private static final int DEFAULT_GEOHASH_LENGTH = 5;
    private static final int DEFAULT_SIZE = 10_000;

    private final GeoGridAggregation options;

    private GeoGridSpec(Aggregation request, List<AggregationSpec> children, GeoGridAggregation options) {
        super(request, children);
        this.options = options;
    }

    public static GeoGridSpec ofGeohashes(Aggregation request, List<AggregationSpec> children) {
        return new GeoGridSpec(request, children, request.getGeohashGrid());
    }

    public static GeoGridSpec ofTiles(Aggregation request, List<AggregationSpec> children) {
        return new GeoGridSpec(request, children, request.getGeotileGrid());
    }

    public static long tile(long x, long y) {
        return x << Integer.SIZE | y;
    }

    public boolean isOfTiles() {
        return request().hasGeotileGrid();
    }

    public FieldValues values(FieldResolver fields) {
        return fields.points(options.getValues());
    }

    public int precision() {
        return options.hasPrecision() ? options.getPrecision() : isOfTiles() ? DEFAULT_ZOOM : DEFAULT_GEOHASH_LENGTH;
    }

    /** Null if every point counts. */
    public @Nullable GeoBox bounds() {
        return options.hasBounds() ? GeoPoints.checked(options.getBounds()) : null;
    }

    public TermsSizes sizes() {
        TermsCut.Builder cut = TermsCut.newBuilder().setSize(options.hasSize() ? options.getSize() : DEFAULT_SIZE);
        return TermsSizes.of((options.hasShardSize() ? cut.setShardSize(options.getShardSize()) : cut).build());
    }

    @Override
    public int featureLevel() {
        return 2;
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        int least = isOfTiles() ? 0 : 1;
        int most = isOfTiles() ? MAX_ZOOM : Geohashes.MAX_LENGTH;
        require(precision() >= least && precision() <= most, "[precision] must be from " + least + " to " + most);
        values(context.fields());
        GeoPoints.checked(options.getBounds());
        int size = sizes().size();
        Reducers inside = new Reducers(children(), context);
        // As in OpenSearch, cells of equal count come by falling key.
        Comparator<MergedBucket> order = Comparator.comparingLong(MergedBucket::docCount)
                .thenComparing(MergedBucket::key, KeyOrder::compare)
                .reversed();
        return parts -> {
            List<MergedBucket> fullest =
                    MergedBucket.byKey(parts, UnaryOperator.identity(), KeyOrder::compare).values().stream()
                            .sorted(order)
                            .limit(size)
                            .toList();
            return AggregationResult.newBuilder()
                    .setBuckets(inside.fillAll(
                            fullest,
                            cell -> ListedBucketsReducer.named(
                                    nameOf(cell.key().getFirst().getLongValue()))));
        };
    }

    private String nameOf(long cell) {
        return isOfTiles()
                ? precision() + "/" + (cell >>> Integer.SIZE) + "/" + (int) cell
                : Geohashes.spell(cell, precision());
    }
}
