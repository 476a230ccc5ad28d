package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.ExtendedStatsAggregation;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.rest.json.JsonObject;
import java.io.IOException;
import java.util.List;

/** The {@code statistical} facet: extended statistics of one field. */
record StatisticalFacet(Aggregation aggregation) implements FacetKind {
    static StatisticalFacet read(String name, JsonObject body) {
        return new StatisticalFacet(Aggregation.newBuilder()
                .setName(name)
                .setExtendedStats(
                        ExtendedStatsAggregation.newBuilder().setValues(FacetKind.field(body.required("field"))))
                .build());
    }

    @Override
    public List<Aggregation> aggregations() {
        return List.of(aggregation);
    }

    @Override
    public void write(JsonGenerator json, List<AggregationResult> results) throws IOException {
        StatsResult stats = results.getFirst().getStats();
        json.writeStringField("_type", "statistical");
        json.writeNumberField("count", stats.getCount());
        write(json, "total", stats.getSum(), 0);
        write(json, "min", stats.getMin(), Double.POSITIVE_INFINITY);
        write(json, "max", stats.getMax(), Double.NEGATIVE_INFINITY);
        write(json, "mean", stats.getAvg(), 0);
        write(json, "sum_of_squares", stats.getSumOfSquares(), 0);
        write(json, "variance", stats.getPopulation().getVariance(), Double.NaN);
        write(json, "std_deviation", stats.getPopulation().getStdDeviation(), Double.NaN);
    }

    private static void write(JsonGenerator json, String name, FormattedNumber number, double ofNoValues)
            throws IOException {
        json.writeNumberField(name, number.hasValue() ? number.getValue() : ofNoValues);
    }
}
