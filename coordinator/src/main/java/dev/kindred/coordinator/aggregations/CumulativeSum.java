package dev.kindred.coordinator.aggregations;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.proto.v1.PipelineInput;
import dev.kindred.schema.aggregations.Metrics;
import dev.kindred.schema.aggregations.ResultAllowance;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;

/** The running total of a number over the buckets of a histogram. A gap adds nothing. */
record CumulativeSum(String name, PipelineReader reader, ValueFormat format) implements ParentPipeline {
    CumulativeSum(String name, PipelineInput input, List<Aggregation> siblings) {
        this(name, PipelineReader.of(input, siblings), PipelineReader.formatOf(input));
    }

    @Override
    public List<String> inputs() {
        return reader.inputs();
    }

    @Override
    public List<Bucket.Builder> apply(List<Bucket.Builder> buckets, ResultAllowance allowance) {
        double sum = 0;
        for (Bucket.Builder bucket : buckets) {
            double number = reader.read(bucket).orElse(0);
            sum += Double.isNaN(number) ? 0 : number;
            addResult(bucket, MetricResult.newBuilder().setValue(Metrics.number(sum, format)), allowance);
        }
        return buckets;
    }
}
