package dev.kindred.engine.aggregations.grouping;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.DocumentSet;
import dev.kindred.engine.aggregations.execution.Level;
import dev.kindred.engine.aggregations.execution.Members;
import dev.kindred.engine.aggregations.execution.SubAggregators;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialBuckets;
import dev.kindred.proto.v1.CompositeAggregation;
import dev.kindred.proto.v1.CompositeSource;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.buckets.CompositeSpec;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.aggregations.values.KeyedValues;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * One page of a {@code composite} aggregation, in memory that follows the size of the page. It is never inside an
 * aggregation with many buckets, so it has one owner.
 */
public final class CompositeAggregator implements Aggregator {
    private static final int ENTRY_BYTES = 96;
    private static final int PART_BYTES = 96;
    private static final int TERMS_GROWTH = 4;

    /** A try by the postings may fail, so it must cost much less than reading every match would. */
    private static final int MIN_MATCHES_PER_POSTING = 4;

    private final Workspace workspace;
    private final int size;
    private final List<CompositeKeys.Source> sources = new ArrayList<>();
    /** Empty for the first page. */
    private final List<Value> after = new ArrayList<>();

    private final SubAggregators inside;
    /** The lowest keys of the segments so far, with their counts. */
    private final TreeMap<List<Value>, Integer> page;

    private @Nullable SegmentPage current;

    public CompositeAggregator(CompositeSpec spec, Level level) {
        CompositeAggregation request = spec.options();
        this.workspace = level.workspace();
        this.size = spec.size();
        for (CompositeSource source : request.getSourcesList()) {
            KeyedValues values = KeyedValues.of(source, workspace.fields());
            if (!Values.isNull(values.values().request().getMissing())) {
                throw KindredException.unsupported(
                        "[missing] in the source " + Values.quote(source.getName()) + "; use [missing_bucket]");
            }
            sources.add(
                    new CompositeKeys.Source(source, new ValuesSource(values.values(), workspace), values.rounding()));
            if (request.getAfterCount() > 0) {
                after.add(values.parse(request.getAfterOrThrow(source.getName())));
            }
        }
        this.inside = new SubAggregators(spec, level);
        this.page = new TreeMap<>(KeyOrder.compositeOrder(request.getSourcesList()));
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        workspace.reserve(2L * size * (ENTRY_BYTES + (long) PART_BYTES * sources.size()));
        Members members = fillPageFromPostings(owners);
        if (members == null) {
            members = owners.members();
            fillPage(members);
        }
        workspace.addBuckets(page.size());
        List<List<Value>> keys = List.copyOf(page.keySet());
        long memberCount = page.values().stream().mapToLong(Integer::longValue).sum();
        SubAggregators.Contents contents = inside.aggregate(
                new Buckets(keys.size(), memberCount, members.split((segment, out) -> splitAmong(keys, segment, out))));
        return owner -> {
            PartialBuckets.Builder buckets = PartialBuckets.newBuilder();
            page.forEach((key, count) -> buckets.addBuckets(contents.toPartial(buckets.getBucketsCount(), key, count)));
            return PartialAggregation.newBuilder().setBuckets(buckets).build();
        };
    }

    /** Tries ever more of the first source's terms, while that is cheap. Returns the members that gave the page, if any did. */
    private @Nullable Members fillPageFromPostings(Buckets owners) throws IOException {
        CompositeKeys.Source lead = sources.getFirst();
        ValuesSource field = lead.column();
        if (!(owners.members() instanceof DocumentSet matches)
                || !field.holdsTerms()
                || !field.isIndexed()
                || lead.request().getDescending()
                || lead.request().getMissingBucket()
                || (!after.isEmpty() && Values.isNull(after.getFirst()))) {
            return null;
        }
        BytesRef first = after.isEmpty() ? new BytesRef() : field.termOf(after.getFirst());
        for (long terms = size; ; terms *= TERMS_GROWTH) {
            LeadingTerms leading =
                    LeadingTerms.of(field, matches, first, terms, owners.size() / MIN_MATCHES_PER_POSTING, workspace);
            if (leading == null) {
                return null;
            }
            Members members = leading.documents().asMembers();
            fillPage(members);
            BytesRef last = leading.last();
            if (last == null
                    || (page.size() == size
                            && field.termOf(page.lastKey().getFirst()).compareTo(last) <= 0)) {
                return members;
            }
            page.keySet().forEach(key -> workspace.release(bytesOf(key)));
            page.clear();
            leading.documents().discard();
        }
    }

    private void fillPage(Members members) throws IOException {
        current = null;
        members.visit(segment -> {
            mergeCurrent();
            current = new SegmentPage(new CompositeKeys(sources, segment, workspace));
            return current;
        });
        mergeCurrent();
    }

    private void mergeCurrent() throws IOException {
        if (current == null) {
            return;
        }
        for (Map.Entry<long[], int[]> entry : current.counts.entrySet()) {
            List<Value> key = current.keys.describe(entry.getKey());
            workspace.reserve(bytesOf(key));
            if (page.merge(key, entry.getValue()[0], Integer::sum) != entry.getValue()[0]) {
                workspace.release(bytesOf(key));
            } else if (page.size() > size) {
                workspace.release(bytesOf(page.pollLastEntry().getKey()));
            }
        }
    }

    private static long bytesOf(List<Value> key) {
        return key.stream().mapToLong(part -> part.getStringValue().length()).sum();
    }

    private Members.Sink splitAmong(List<List<Value>> chosen, LeafReaderContext segment, Members.Sink out)
            throws IOException {
        CompositeKeys keys = new CompositeKeys(sources, segment, workspace);
        Map<long[], Integer> buckets = new TreeMap<>(Arrays::compare);
        for (int bucket = 0; bucket < chosen.size(); bucket++) {
            buckets.put(keys.place(chosen.get(bucket)), bucket);
        }
        return (doc, owner) -> keys.forEach(doc, key -> {
            Integer bucket = buckets.get(key);
            if (bucket != null) {
                out.accept(doc, bucket);
            }
        });
    }

    /** The lowest keys of one segment. A key of the final page is among them wherever it occurs, so counts are exact. */
    private final class SegmentPage implements Members.Sink {
        private final CompositeKeys keys;
        private final long[] floor;
        private final TreeMap<long[], int[]> counts = new TreeMap<>(Arrays::compare);
        private final CompositeKeys.Consumer counter = this::count;
        private long @Nullable [] ceiling;

        SegmentPage(CompositeKeys keys) throws IOException {
            this.keys = keys;
            this.floor = keys.place(after);
        }

        @Override
        public void accept(int doc, int owner) throws IOException {
            keys.forEach(doc, counter);
        }

        private void count(long[] key) {
            if ((ceiling != null && Arrays.compare(key, ceiling) > 0) || Arrays.compare(key, floor) <= 0) {
                return;
            }
            int[] count = counts.get(key);
            if (count != null) {
                count[0]++;
                return;
            }
            counts.put(key.clone(), new int[] {1});
            if (counts.size() > size) {
                counts.pollLastEntry();
            }
            ceiling = counts.size() == size ? counts.lastKey() : null;
        }
    }
}
