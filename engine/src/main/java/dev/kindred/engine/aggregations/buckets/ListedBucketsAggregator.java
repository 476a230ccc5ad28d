package dev.kindred.engine.aggregations.buckets;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.BucketCounts;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBuckets;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import java.io.IOException;
import java.util.List;

/**
 * An aggregation whose buckets the request lists, so that every owner has the same few. Bucket {@code i} of an owner is
 * numbered {@code owner * width + i}.
 */
final class ListedBucketsAggregator implements Aggregator {
    private final Workspace workspace;
    private final int width;
    private final Filler filler;
    private final SubAggregators inside;

    /** Finds the members of the buckets from those of their owners. */
    @FunctionalInterface
    interface Filler {
        Members fill(Buckets owners) throws IOException;
    }

    /** {@code inner} is the level of the documents that the filler yields. */
    ListedBucketsAggregator(AggregationSpec spec, Level inner, int width, Filler filler) {
        this.workspace = inner.workspace();
        this.width = width;
        this.filler = filler;
        this.inside = new SubAggregators(spec, inner);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        if (width > 1) {
            workspace.addBuckets((long) owners.count() * width);
        }
        BucketCounts bucketCounts = BucketCounts.of(filler.fill(owners), inside.readDocuments(), workspace);
        SubAggregators.Contents contents = inside.aggregate(bucketCounts.all(owners.count() * width));
        bucketCounts.forget();
        return owner -> {
            PartialBuckets.Builder buckets = PartialBuckets.newBuilder();
            for (int bucket = owner * width; bucket < (owner + 1) * width; bucket++) {
                buckets.addBuckets(contents.toPartial(bucket, List.of(), bucketCounts.countOf(bucket)));
            }
            return PartialAggregation.newBuilder().setBuckets(buckets).build();
        };
    }
}
