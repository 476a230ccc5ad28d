package dev.kindred.schema.aggregations.buckets;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.ExtensionRegistryLite;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.v1.Aggregation;
import dev.kindred.proto.v1.AggregationResult;
import dev.kindred.proto.v1.Bucket;
import dev.kindred.proto.v1.BucketList;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RareTermsAggregation;
import dev.kindred.proto.v1.TermKind;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.tree.AggregationSpec;
import dev.kindred.schema.aggregations.tree.MergeContext;
import dev.kindred.schema.aggregations.tree.MergedBucket;
import dev.kindred.schema.aggregations.tree.MultiBucketSpec;
import dev.kindred.schema.aggregations.tree.Reducer;
import dev.kindred.schema.aggregations.tree.Reducers;
import dev.kindred.schema.aggregations.tree.ResultAllowance;
import dev.kindred.schema.aggregations.values.FieldResolver;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/**
 * {@code rare_terms}: a bucket for each term that few documents hold. It is exact. Each shard sends a bucket for every
 * term that is rare there, and the bare keys of all its other terms. A term is rare overall if no shard lists it as
 * common and its counts add up to no more than the maximum.
 */
public final class RareTermsSpec extends MultiBucketSpec {
    private static final int HIGHEST_MAX_DOC_COUNT = 100;

    private final RareTermsAggregation options;

    public RareTermsSpec(Aggregation request, List<AggregationSpec> children) {
        super(request, children);
        this.options = request.getRareTerms();
    }

    @Override
    public int featureLevel() {
        return 2;
    }

    public FieldValues values(FieldResolver fields) {
        return fields.any(options.getValues());
    }

    public long maxDocCount() {
        return options.hasMaxDocCount() ? options.getMaxDocCount() : 1;
    }

    public IncludeExclude filter() {
        return new IncludeExclude(
                options.hasInclude() ? options.getInclude() : null,
                options.hasExclude() ? options.getExclude() : null,
                options.hasPartition() ? options.getPartition() : null);
    }

    /** Refuses more rare terms than a limit. The usual advice for too many buckets, a smaller size, does not apply. */
    public void requireAtMost(int limit, long rareTerms, String where) {
        if (rareTerms > limit) {
            throw new KindredException(
                    ErrorCode.TOO_MANY_BUCKETS,
                    "the aggregation " + Values.quote(name()) + " makes too many buckets: " + rareTerms
                            + " terms are rare " + where + ", and the limit is " + limit
                            + "; narrow the query, or take the terms in parts with a [partition] in [include]");
        }
    }

    @Override
    protected Reducer reducer(MergeContext context) {
        FieldValues values = values(context.fields());
        require(
                values.kind() != TermKind.TERM_KIND_DOUBLE,
                "[rare_terms] does not support floating-point values, such as those of "
                        + Values.quote(options.getValues().getField()));
        require(
                maxDocCount() >= 1 && maxDocCount() <= HIGHEST_MAX_DOC_COUNT,
                "[max_doc_count] must be from 1 to " + HIGHEST_MAX_DOC_COUNT);
        Reducers inside = new Reducers(children(), context);
        return parts -> {
            BucketList.Builder list = inside.fillAll(
                    rareAmong(parts, values, context),
                    bucket ->
                            Bucket.newBuilder().setKey(values.show(bucket.key().getFirst())));
            return AggregationResult.newBuilder().setBuckets(list.setTermKind(values.kind()));
        };
    }

    private List<MergedBucket> rareAmong(List<PartialAggregation> parts, FieldValues values, MergeContext context) {
        SortedMap<List<Value>, MergedBucket> candidates =
                MergedBucket.byKey(parts, key -> List.of(values.adopt(key.getFirst())), KeyOrder::compare);
        candidates.values().removeIf(bucket -> bucket.docCount() > maxDocCount());
        // A shard's common terms can rule out only the candidates of other shards.
        if (parts.size() > 1) {
            for (PartialAggregation part : parts) {
                context.checkCancelled().run();
                removeCommon(part.getBuckets().getCommonTerms(), values, candidates);
            }
        }
        requireAtMost(ResultAllowance.MAX_BUCKETS, candidates.size(), "in all");
        // The sort is stable, so ties stay in order of key.
        return candidates.values().stream()
                .sorted(Comparator.comparingLong(MergedBucket::docCount))
                .toList();
    }

    private static void removeCommon(
            ByteString commonTerms, FieldValues values, Map<List<Value>, MergedBucket> candidates) {
        CodedInputStream terms = commonTerms.newCodedInput();
        try {
            while (!candidates.isEmpty() && !terms.isAtEnd()) {
                Value term = terms.readMessage(Value.parser(), ExtensionRegistryLite.getEmptyRegistry());
                candidates.remove(List.of(values.adopt(term)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException("a shard sent a damaged list of common terms", e);
        }
    }
}
