package dev.kindred.rest.aggregations;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.ImmutableMap;
import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.proto.v1.Percentile;
import dev.kindred.proto.v1.PercentilesResult;
import dev.kindred.proto.v1.StatsResult;
import dev.kindred.proto.v1.StatsSpread;
import java.io.IOException;
import java.util.Map;

/** Writes the fields of results that are numbers. */
final class MetricWriter {
    private final JsonGenerator json;

    MetricWriter(JsonGenerator json) {
        this.json = json;
    }

    void writeStats(StatsResult stats) throws IOException {
        json.writeNumberField("count", stats.getCount());
        writeNumber("min", stats.getMin());
        writeNumber("max", stats.getMax());
        writeNumber("avg", stats.getAvg());
        writeNumber("sum", stats.getSum());
        if (stats.hasPopulation()) {
            writeSpread(stats);
        }
    }

    void writePercentiles(PercentilesResult percentiles, boolean keyed) throws IOException {
        if (keyed) {
            json.writeObjectFieldStart("values");
            for (Percentile percentile : percentiles.getValuesList()) {
                writeNumber(Double.toString(percentile.getPoint()), percentile.getValue());
            }
            json.writeEndObject();
        } else {
            json.writeArrayFieldStart("values");
            for (Percentile percentile : percentiles.getValuesList()) {
                json.writeStartObject();
                json.writeNumberField("key", percentile.getPoint());
                writeNumber("value", percentile.getValue());
                json.writeEndObject();
            }
            json.writeEndArray();
        }
    }

    /** Writes a number or null, and {@code NAME_as_string} if it has a text. */
    void writeNumber(String name, FormattedNumber number) throws IOException {
        writeValue(name, number);
        if (number.hasText()) {
            json.writeStringField(name + "_as_string", number.getText());
        }
    }

    private void writeValue(String name, FormattedNumber number) throws IOException {
        if (number.hasValue()) {
            json.writeNumberField(name, number.getValue());
        } else {
            json.writeNullField(name);
        }
    }

    private void writeSpread(StatsResult stats) throws IOException {
        StatsSpread population = stats.getPopulation();
        StatsSpread sampling = stats.getSampling();
        writeNumber("sum_of_squares", stats.getSumOfSquares());
        writeNumber("variance", population.getVariance());
        writeNumber("variance_population", population.getVariance());
        writeNumber("variance_sampling", sampling.getVariance());
        writeNumber("std_deviation", population.getStdDeviation());
        writeNumber("std_deviation_population", population.getStdDeviation());
        writeNumber("std_deviation_sampling", sampling.getStdDeviation());

        Map<String, FormattedNumber> bounds = ImmutableMap.of(
                "upper", population.getUpperBound(),
                "lower", population.getLowerBound(),
                "upper_population", population.getUpperBound(),
                "lower_population", population.getLowerBound(),
                "upper_sampling", sampling.getUpperBound(),
                "lower_sampling", sampling.getLowerBound());
        json.writeObjectFieldStart("std_deviation_bounds");
        for (Map.Entry<String, FormattedNumber> bound : bounds.entrySet()) {
            writeValue(bound.getKey(), bound.getValue());
        }
        json.writeEndObject();
        if (population.getUpperBound().hasText()) {
            json.writeObjectFieldStart("std_deviation_bounds_as_string");
            for (Map.Entry<String, FormattedNumber> bound : bounds.entrySet()) {
                json.writeStringField(bound.getKey(), bound.getValue().getText());
            }
            json.writeEndObject();
        }
    }
}
