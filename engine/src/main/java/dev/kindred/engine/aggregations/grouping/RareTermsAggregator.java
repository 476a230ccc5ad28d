package dev.kindred.engine.aggregations.grouping;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBuckets;
import dev.kindred.schema.aggregations.buckets.RareTermsSpec;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;

/**
 * The {@code rare_terms} aggregation. Sub-aggregations run only for the terms that are rare on this shard. The other
 * terms are sent as bare keys, so that the coordinator can rule them out where another shard finds them rare.
 */
public final class RareTermsAggregator implements Aggregator {
    private static final int NO_BUCKET = -1;
    private static final int BUFFER_BYTES = 256;

    private final RareTermsSpec spec;
    private final Workspace workspace;
    private final KeySource keys;
    private final SubAggregators inside;

    public RareTermsAggregator(RareTermsSpec spec, Level level) {
        this.spec = spec;
        this.workspace = level.workspace();
        this.keys = KeySource.of(
                new ValuesSource(spec.values(workspace.fields()), workspace), new TermFilter(spec.filter()), workspace);
        this.inside = new SubAggregators(spec, level);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        long maxDocCount = spec.maxDocCount();
        BucketTable table = BucketTable.of(owners.count(), keys, workspace);
        keys.prepare(owners);
        KeyedBuckets buckets = new KeyedBuckets(owners, keys, table, inside.readDocuments(), workspace);

        // The common buckets of each owner, as a linked list.
        int[] firstCommon = workspace.newInts(owners.count());
        int[] nextCommon = workspace.newInts(table.size());
        Arrays.fill(firstCommon, NO_BUCKET);
        int rareCount = 0;
        for (int bucket = 0; bucket < table.size(); bucket++) {
            if (buckets.docCountOf(bucket) > maxDocCount) {
                nextCommon[bucket] = firstCommon[table.ownerOf(bucket)];
                firstCommon[table.ownerOf(bucket)] = bucket;
            } else if (buckets.docCountOf(bucket) > 0) {
                rareCount++;
            }
        }
        spec.requireAtMost(ResultAllowance.MAX_SHARD_BUCKETS, rareCount, "on one shard");

        Partials rare = buckets.fill(buckets.withDocCount(count -> count > 0 && count <= maxDocCount), inside);
        return owner -> {
            PartialBuckets common = workspace.keep(PartialBuckets.newBuilder()
                    .setCommonTerms(listKeys(table, firstCommon[owner], nextCommon))
                    .build());
            PartialAggregation.Builder partial = rare.of(owner).toBuilder();
            partial.getBucketsBuilder().mergeFrom(common);
            return partial.build();
        };
    }

    private ByteString listKeys(BucketTable table, int first, int[] next) {
        ByteString.Output bytes = ByteString.newOutput();
        CodedOutputStream out = CodedOutputStream.newInstance(bytes, BUFFER_BYTES);
        try {
            for (int bucket = first; bucket != NO_BUCKET; bucket = next[bucket]) {
                workspace.step();
                out.writeMessageNoTag(keys.describe(table.keyOf(bucket)).getFirst());
            }
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteString();
    }
}
