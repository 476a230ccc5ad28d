package dev.kindred.schema.aggregations.pipelines;

import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.MetricResult;
import dev.kindred.proto.v1.PipelineInput;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.NamedValue;
import dev.kindred.schema.aggregations.tree.ParentPipeline;
import dev.kindred.schema.aggregations.tree.ParentPipelineSpec;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import dev.kindred.schema.aggregations.values.FormattedNumbers;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code cumulative_sum}: the running total of a number over the buckets of a histogram. A gap adds nothing. */
public final class CumulativeSumSpec extends ParentPipelineSpec {
    public CumulativeSumSpec(Aggregation request) {
        super(request);
    }

    @Override
    public void checkPlace(List<AggregationSpec> enclosing) {
        requireHistogramWithoutGaps(enclosing);
    }

    @Override
    public @Nullable NamedValue namedValue(String valueName) {
        return NamedValue.single(valueName, Double.NaN);
    }

    @Override
    protected ParentPipeline pipeline(List<AggregationSpec> siblings) {
        PipelineInput input = request().getCumulativeSum();
        return new CumulativeSum(name(), PipelineReader.of(input, siblings), PipelineReader.formatOf(input));
    }

    private record CumulativeSum(String name, PipelineReader reader, ValueFormat format) implements ParentPipeline {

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
                addResult(bucket, MetricResult.newBuilder().setValue(FormattedNumbers.of(sum, format)), allowance);
            }
            return buckets;
        }
    }
}
