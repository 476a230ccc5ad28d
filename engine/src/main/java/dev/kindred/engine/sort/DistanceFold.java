package dev.kindred.engine.sort;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.DistanceMeter;
import dev.kindred.engine.fields.GeoPointSearchField;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.schema.values.NumberCodec;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.OptionalLong;
import org.apache.lucene.index.SortedNumericDocValues;

/** Reduces the distances between all the points of a hit and all the origins to one key, by the sort's mode. */
final class DistanceFold implements ComputedNumbers.KeyFunction {
    private static final int POINTS_BETWEEN_CHECKS = 1_024;

    private final ValueHolders holders;
    private final RandomAccessValues<SortedNumericDocValues> values;
    private final SortMode mode;
    private final DistanceMeter meter;
    private final SearchAccount account;

    /** Every distance, for a median. */
    private double[] all = new double[0];

    private DoubleSummaryStatistics distances = new DoubleSummaryStatistics();
    private long points;

    DistanceFold(
            QueryContext context, GeoPointSearchField field, ValueHolders holders, SortMode mode, DistanceMeter meter) {
        this.holders = holders;
        this.values = RandomAccessValues.points(field, context.searcher().getLeafContexts());
        this.mode = mode;
        this.meter = meter;
        this.account = context.account();
    }

    @Override
    public OptionalLong keyOf(int doc) throws IOException {
        distances = new DoubleSummaryStatistics();
        holders.visit(doc, this::addPointsOf);
        return distances.getCount() == 0 ? OptionalLong.empty() : OptionalLong.of(NumberCodec.DOUBLE.encode(key()));
    }

    private void addPointsOf(int holder) throws IOException {
        SortedNumericDocValues found = values.at(holder);
        for (int i = 0; found != null && i < found.docValueCount(); i++) {
            if (++points % POINTS_BETWEEN_CHECKS == 0) {
                account.checkCancelled();
            }
            long point = found.nextValue();
            for (int origin = 0; origin < meter.originCount(); origin++) {
                add(meter.measure(point, origin));
            }
        }
    }

    private void add(double distance) {
        if (mode == SortMode.SORT_MODE_MEDIAN) {
            int count = Math.toIntExact(distances.getCount());
            if (count == all.length) {
                account.reserve((count + 1L) * Double.BYTES, "the distances of a sort");
                all = Arrays.copyOf(all, 2 * count + 1);
            }
            all[count] = distance;
        }
        distances.accept(distance);
    }

    private double key() {
        return switch (mode) {
            case SORT_MODE_MIN -> distances.getMin();
            case SORT_MODE_MAX -> distances.getMax();
            case SORT_MODE_AVG -> distances.getAverage();
            case SORT_MODE_MEDIAN -> {
                int count = (int) distances.getCount();
                Arrays.sort(all, 0, count);
                yield (all[(count - 1) / 2] + all[count / 2]) / 2;
            }
            case SORT_MODE_SUM, SORT_MODE_DEFAULT, UNRECOGNIZED ->
                throw new IllegalStateException("not for distances: " + mode);
        };
    }
}
