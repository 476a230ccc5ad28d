package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.Cursor;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.proto.geo.Geohashes;
import dev.kindred.proto.v1.GeoBox;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.buckets.GeoGridSpec;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BitUtil;
import org.jspecify.annotations.Nullable;

/** The {@code geohash_grid} and {@code geotile_grid} aggregations. */
public final class GeoGridAggregator implements Aggregator {
    private final Workspace workspace;
    private final int shardSize;
    private final KeySource cells;
    private final SubAggregators inside;

    public GeoGridAggregator(GeoGridSpec spec, Level level) {
        this.workspace = level.workspace();
        this.shardSize = spec.sizes().shardSize();
        this.cells = new Cells(
                new ValuesSource(spec.values(workspace.fields()), workspace),
                spec.isOfTiles(),
                spec.precision(),
                spec.bounds(),
                workspace);
        this.inside = new SubAggregators(spec, level);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        KeyedBuckets buckets =
                new KeyedBuckets(owners, cells, BucketTable.hashed(workspace), inside.readDocuments(), workspace);
        KeyedBuckets.Choice fullest =
                buckets.best(buckets.withDocCount(count -> count > 0), shardSize, (left, right) -> {
                    int order = Integer.compare(buckets.docCountOf(right), buckets.docCountOf(left));
                    return order != 0 ? order : -Integer.signum(buckets.compareKeys(left, right));
                });
        return buckets.fill(fullest, inside);
    }

    private record Cells(
            ValuesSource column,
            boolean tiles,
            int precision,
            @Nullable GeoBox bounds,
            Workspace workspace) implements KeySource {
        @Override
        public Cursor open(LeafReaderContext segment) throws IOException {
            NumberCursor points = column.openNumbers(segment);
            return new Cursor(workspace) {
                private long[] found = new long[1];

                @Override
                protected void read(int doc) throws IOException {
                    int count = 0;
                    for (int i = 0, all = points.load(doc); i < all; i++) {
                        if (isInBounds(points.value(i))) {
                            found = count < found.length ? found : workspace.grow(found, count);
                            found[count++] = tiles ? tileOf(points.value(i)) : geohashOf(points.value(i));
                        }
                    }
                    Arrays.sort(found, 0, count);
                    for (int i = 0; i < count; i++) {
                        addDistinct(found[i]);
                    }
                }
            };
        }

        @Override
        public boolean isDense() {
            return false;
        }

        @Override
        public int compare(long left, long right) {
            return Long.compare(left, right);
        }

        @Override
        public List<Value> describe(long cell) {
            return List.of(Values.of(cell));
        }

        private boolean isInBounds(long point) {
            if (bounds == null) {
                return true;
            }
            double lat = GeoPointSearchField.latitudeOf(point);
            double lon = GeoPointSearchField.longitudeOf(point);
            boolean between = bounds.getLeft() <= bounds.getRight()
                    ? lon >= bounds.getLeft() && lon <= bounds.getRight()
                    : lon >= bounds.getLeft() || lon <= bounds.getRight();
            return between && lat >= bounds.getBottom() && lat <= bounds.getTop();
        }

        /** Lucene divides each coordinate's range evenly among the ints, so their bits are those of a geohash. */
        private long geohashOf(long point) {
            long bits = BitUtil.interleave(
                    (int) (point >> Integer.SIZE) ^ Integer.MIN_VALUE, (int) point ^ Integer.MIN_VALUE);
            return bits >>> (Long.SIZE - precision * Geohashes.BITS_PER_CHAR);
        }

        /** The tile of the Web Mercator projection. Points nearer to a pole than the map reaches fall in its last row. */
        private long tileOf(long point) {
            long side = 1L << precision;
            double sine = Math.sin(Math.toRadians(GeoPointSearchField.latitudeOf(point)));
            double x = (GeoPointSearchField.longitudeOf(point) + 180) / 360;
            double y = 0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI);
            return GeoGridSpec.tile(
                    Math.clamp((long) (x * (double) side), 0, side - 1),
                    Math.clamp((long) (y * (double) side), 0, side - 1));
        }
    }
}
