package dev.kindred.schema.aggregations.tree;

import com.google.common.base.Splitter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBucket;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.BucketOrBuilder;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The way from a bucket to one number inside it, as in {@code answers>score.max}: through single buckets to a metric or
 * to a count of documents.
 */
public final class BucketPath {
    public static final String COUNT = "_count";
    public static final String KEY = "_key";

    private final List<Step> steps;
    private final NamedValue number;

    /** An aggregation on the path, and its position among its siblings. */
    private record Step(AggregationSpec aggregation, int position) {}

    private BucketPath(List<Step> steps, NamedValue number) {
        this.steps = steps;
        this.number = number;
    }

    /** Follows a path, other than {@link #KEY}, through the aggregations inside a bucket. */
    public static BucketPath resolve(String path, List<AggregationSpec> inBucket) {
        List<Step> steps = new ArrayList<>();
        List<AggregationSpec> choices = inBucket;
        String valueName = "";
        for (Iterator<String> names = Splitter.on('>').trimResults().split(path).iterator(); names.hasNext(); ) {
            String name = names.next();
            if (!steps.isEmpty() && !(steps.getLast().aggregation() instanceof SingleBucketSpec)) {
                throw invalid(path, "only an aggregation with a single bucket may stand before [>]");
            }
            if (name.equals(COUNT) && !names.hasNext()) {
                break;
            }
            Step step = find(path, name, choices, !names.hasNext());
            steps.add(step);
            choices = step.aggregation().children();
            valueName = name.substring(step.aggregation().name().length()).replaceAll("^[.\\[]['\"]?|['\"]?]$", "");
        }
        if (steps.isEmpty()) {
            return new BucketPath(steps, result -> Double.NaN);
        }
        AggregationSpec last = steps.getLast().aggregation();
        NamedValue number = last.namedValue(valueName);
        if (number == null) {
            String problem =
                    valueName.isEmpty() ? " is not a single number" : " has no number " + Values.quote(valueName);
            throw invalid(path, Values.quote(last.name()) + problem);
        }
        return new BucketPath(steps, number);
    }

    /** Like {@link #resolve}, for an order that shards must apply too, where pipelines have not run. */
    public static BucketPath resolveOrder(String path, List<AggregationSpec> inBucket) {
        BucketPath resolved = resolve(path, inBucket);
        if (!resolved.isOwnCount() && resolved.steps.getLast().aggregation().isPipeline()) {
            throw invalid(path, "buckets cannot be ordered by a pipeline aggregation; use [bucket_sort]");
        }
        return resolved;
    }

    /** Whether the number is the bucket's own count of documents. */
    public boolean isOwnCount() {
        return steps.isEmpty();
    }

    /** Whether the number is a count of documents, which even an empty bucket has. */
    public boolean isCount() {
        return steps.isEmpty() || steps.getLast().aggregation() instanceof SingleBucketSpec;
    }

    /** The first aggregation of the path, which must not be the bucket's own count. */
    public AggregationSpec first() {
        return steps.getFirst().aggregation();
    }

    /** The request of {@link #first}, holding only the aggregations that the path passes through. */
    public Aggregation pruned() {
        List<Aggregation> inner = List.of();
        for (Step step : steps.reversed()) {
            inner = List.of(step.aggregation().request().toBuilder()
                    .clearAggregations()
                    .addAllAggregations(inner)
                    .build());
        }
        return inner.getFirst();
    }

    /** The number in one bucket, given what each shard knows of that bucket. NaN if there is none. */
    public double readPartial(List<PartialBucket> parts) {
        List<PartialBucket> buckets = parts;
        for (Step step : steps) {
            List<PartialAggregation> partials = new ArrayList<>(buckets.size());
            buckets.forEach(bucket -> partials.add(bucket.getAggregations(step.position())));
            if (step.aggregation() instanceof NumericMetricSpec metric) {
                return number.read(metric.merge(partials, ValueFormat.RAW).build());
            }
            buckets = new ArrayList<>(partials.size());
            for (PartialAggregation partial : partials) {
                buckets.addAll(partial.getBuckets().getBucketsList());
            }
        }
        long count = 0;
        for (PartialBucket bucket : buckets) {
            count += bucket.getDocCount();
        }
        return (double) count;
    }

    /** The number in a finished bucket: NaN if it has no value, and empty if a pipeline left no result there. */
    public OptionalDouble read(BucketOrBuilder start) {
        BucketOrBuilder bucket = start;
        double value = (double) bucket.getDocCount();
        for (Step step : steps) {
            AggregationResult result = resultNamed(step.aggregation().name(), bucket);
            if (result == null) {
                return OptionalDouble.empty();
            }
            bucket = result.getBucket();
            value = number.read(result);
        }
        return OptionalDouble.of(value);
    }

    /** Searches from the end, since the result of a pipeline is added last. */
    private static @Nullable AggregationResult resultNamed(String name, BucketOrBuilder bucket) {
        for (int i = bucket.getAggregationsCount() - 1; i >= 0; i--) {
            if (bucket.getAggregations(i).getName().equals(name)) {
                return bucket.getAggregations(i);
            }
        }
        return null;
    }

    /** Names may hold dots, so of those that the last element starts with, the longest wins. */
    private static Step find(String path, String element, List<AggregationSpec> choices, boolean last) {
        Step found = null;
        for (int position = 0; position < choices.size(); position++) {
            String name = choices.get(position).name();
            boolean fits = element.startsWith(name)
                    && (element.length() == name.length()
                            || (last && ".[".indexOf(element.charAt(name.length())) >= 0));
            if (fits
                    && (found == null
                            || name.length() > found.aggregation().name().length())) {
                found = new Step(choices.get(position), position);
            }
        }
        if (found == null) {
            throw invalid(path, "there is no aggregation " + Values.quote(element));
        }
        return found;
    }

    private static KindredException invalid(String path, String problem) {
        return KindredException.illegalArgument("invalid path " + Values.quote(path) + ": " + problem);
    }
}
