package dev.kindred.schema.aggregations;

import dev.kindred.proto.v1.AggregatedField;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.CompositeAggregation;
import dev.kindred.proto.v1.HistogramOptions;
import dev.kindred.proto.v1.TermsCut;
import dev.kindred.proto.v1.TopHitsAggregation;

/** Reads the options that related kinds of aggregation share, and fills in defaults. */
public final class Requests {
    private static final int DEFAULT_COMPOSITE_SIZE = 10;
    private static final int DEFAULT_TOP_HITS_SIZE = 3;

    private Requests() {}

    public static int sizeOf(CompositeAggregation request) {
        return request.hasSize() ? request.getSize() : DEFAULT_COMPOSITE_SIZE;
    }

    public static int sizeOf(TopHitsAggregation request) {
        return request.hasSize() ? request.getSize() : DEFAULT_TOP_HITS_SIZE;
    }

    public static TermsCut cutOf(Aggregation terms) {
        return terms.hasTerms()
                ? terms.getTerms().getCut()
                : terms.getMultiTerms().getCut();
    }

    public static HistogramOptions histogramOptionsOf(Aggregation histogram) {
        return histogram.hasHistogram()
                ? histogram.getHistogram().getOptions()
                : histogram.getDateHistogram().getOptions();
    }

    public static AggregatedField fieldOfMetric(Aggregation metric) {
        return switch (metric.getKindCase()) {
            case MIN -> metric.getMin();
            case MAX -> metric.getMax();
            case SUM -> metric.getSum();
            case AVG -> metric.getAvg();
            case VALUE_COUNT -> metric.getValueCount();
            case STATS -> metric.getStats();
            case EXTENDED_STATS -> metric.getExtendedStats().getValues();
            case WEIGHTED_AVG -> metric.getWeightedAvg().getValues();
            case CARDINALITY -> metric.getCardinality().getValues();
            case PERCENTILES, PERCENTILE_RANKS -> Digests.optionsOf(metric).getValues();
            default -> throw new IllegalArgumentException(metric.getKindCase() + " is not a metric over a field");
        };
    }
}
