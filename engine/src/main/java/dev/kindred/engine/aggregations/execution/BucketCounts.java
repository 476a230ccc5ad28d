package dev.kindred.engine.aggregations.execution;

import java.io.IOException;
import java.util.Arrays;

/**
 * Counts the documents in each bucket, in one pass. If sub-aggregations will read the members again, up to a limit of
 * them are remembered. Past that limit they are computed again from the enclosing levels, which bounds memory.
 */
public final class BucketCounts {
    private static final int MAX_REMEMBERED = 1 << 18;

    private final Workspace workspace;
    private final Members source;
    private int[] counts = new int[0];
    private long size;
    /** A document in the high half, and its bucket in the low half. */
    private long[] remembered = new long[0];

    private boolean remembering;

    /** Counts nothing yet. */
    public BucketCounts(Members source, Workspace workspace) {
        this.workspace = workspace;
        this.source = source;
    }

    /** Counts all the members. */
    public static BucketCounts of(Members source, boolean neededAgain, Workspace workspace) throws IOException {
        BucketCounts counts = new BucketCounts(source, workspace);
        counts.remembering = neededAgain;
        counts.count(source);
        return counts;
    }

    /** Counts some of the members. */
    public void count(Members some) throws IOException {
        some.visit(segment -> {
            int docBase = segment.docBase;
            return (doc, bucket) -> {
                if (remembering) {
                    remember((long) (docBase + doc) << Integer.SIZE | bucket);
                }
                add(bucket, 1);
            };
        });
    }

    /** Adds members that were counted without a visit. */
    public void add(int bucket, int members) {
        workspace.step();
        if (bucket >= counts.length) {
            counts = workspace.grow(counts, bucket);
        }
        counts[bucket] += members;
        size += members;
    }

    public int countOf(int bucket) {
        return bucket < counts.length ? counts[bucket] : 0;
    }

    /** All the buckets, of which the last ones may be empty. */
    public Buckets all(int bucketCount) {
        return new Buckets(bucketCount, size, remembering ? this::replay : source);
    }

    /** Some of the buckets, each renumbered to its position in the array. */
    public Buckets only(int[] chosen, int bucketCount) {
        int[] positions = workspace.newInts(bucketCount);
        Arrays.fill(positions, -1);
        long chosenSize = 0;
        for (int position = 0; position < chosen.length; position++) {
            positions[chosen[position]] = position;
            chosenSize += countOf(chosen[position]);
        }
        return new Buckets(
                chosen.length, chosenSize, all(bucketCount).members().split((segment, out) -> (doc, bucket) -> {
                    if (positions[bucket] >= 0) {
                        out.accept(doc, positions[bucket]);
                    }
                }));
    }

    /** Gives back what was remembered. The counts stay. */
    public void forget() {
        workspace.discard(remembered);
        remembered = new long[0];
        remembering = false;
    }

    private void remember(long member) {
        if (size == MAX_REMEMBERED) {
            forget();
            return;
        }
        if (size == remembered.length) {
            remembered = workspace.grow(remembered, (int) size);
        }
        remembered[(int) size] = member;
    }

    private void replay(Members.Visitor visitor) throws IOException {
        BySegment bySegment = new BySegment(workspace.segments(), visitor);
        for (int i = 0; i < size; i++) {
            workspace.step();
            bySegment.accept((int) (remembered[i] >>> Integer.SIZE), (int) remembered[i]);
        }
    }
}
