package dev.kindred.schema.aggregations.pipelines;

import dev.kindred.proto.v1.BucketOrBuilder;
import dev.kindred.proto.v1.GapPolicy;
import dev.kindred.proto.v1.PipelineInput;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.BucketPath;
import dev.kindred.schema.values.ValueFormat;
import java.util.List;
import java.util.OptionalDouble;

/** Reads a pipeline's number from each bucket, under its policy for gaps. */
record PipelineReader(BucketPath path, GapPolicy gapPolicy) {
    static PipelineReader of(PipelineInput input, List<AggregationSpec> inBucket) {
        return new PipelineReader(BucketPath.resolve(input.getBucketsPath(), inBucket), input.getGapPolicy());
    }

    static ValueFormat formatOf(PipelineInput input) {
        return ValueFormat.ofNumbers(input.getFormat());
    }

    /** NaN for a gap that is skipped, and empty if the pipeline that is read left no result in this bucket. */
    OptionalDouble read(BucketOrBuilder bucket) {
        OptionalDouble number = path.read(bucket);
        if (number.isEmpty()
                || (Double.isFinite(number.getAsDouble()) && (bucket.getDocCount() > 0 || path.isCount()))) {
            return number;
        }
        return OptionalDouble.of(gapPolicy == GapPolicy.GAP_POLICY_INSERT_ZEROS ? 0 : Double.NaN);
    }

    /** The names of the aggregations in the bucket that must be there first: none or one. */
    List<String> inputs() {
        return path.isOwnCount() ? List.of() : List.of(path.first().name());
    }
}
