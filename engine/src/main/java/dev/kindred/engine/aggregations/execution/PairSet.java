package dev.kindred.engine.aggregations.execution;

import dev.kindred.engine.arrays.RadixSort;
import java.io.IOException;
import java.util.Arrays;

/**
 * A set of pairs of small numbers, added in any order and read in rising order. It is a list, sorted when first read,
 * until a bit for every possible pair would be smaller; so time and memory follow the number of pairs.
 */
public final class PairSet {
    private static final int INITIAL_CAPACITY = 64;

    private final Workspace workspace;
    private final int minorBits;
    private final long bound;
    /** The packed pairs; or, once dense, a bit for each. */
    private long[] words;

    private int size;
    private boolean dense;
    private boolean sorted = true;
    private long last = -1;

    @FunctionalInterface
    public interface Consumer {
        void accept(int major, int minor) throws IOException;
    }

    /** Both bounds are exclusive. */
    public PairSet(Workspace workspace, int majorBound, int minorBound) {
        this.workspace = workspace;
        this.minorBits = bitsBelow(minorBound);
        this.bound = (long) majorBound << minorBits;
        this.words = workspace.newLongs(INITIAL_CAPACITY);
    }

    public void add(int major, int minor) {
        long pair = (long) major << minorBits | minor;
        if (!dense && size == words.length) {
            makeRoom();
        }
        if (dense) {
            words[(int) (pair >>> 6)] |= 1L << pair;
        } else if (pair != last) {
            sorted &= pair > last;
            words[size++] = pair;
            last = pair;
        }
    }

    public boolean contains(int major, int minor) {
        long pair = (long) major << minorBits | minor;
        if (dense) {
            return (words[(int) (pair >>> 6)] & 1L << pair) != 0;
        }
        sort();
        return Arrays.binarySearch(words, 0, size, pair) >= 0;
    }

    public void forEach(Consumer consumer) throws IOException {
        long minorMask = (1L << minorBits) - 1;
        if (dense) {
            for (int i = 0; i < words.length; i++) {
                for (long word = words[i]; word != 0; word &= word - 1) {
                    long pair = (long) i << 6 | Long.numberOfTrailingZeros(word);
                    workspace.step();
                    consumer.accept((int) (pair >>> minorBits), (int) (pair & minorMask));
                }
            }
        } else {
            sort();
            for (int i = 0; i < size; i++) {
                workspace.step();
                consumer.accept((int) (words[i] >>> minorBits), (int) (words[i] & minorMask));
            }
        }
    }

    /** Reads each pair as a document, numbered within the shard, and its bucket. */
    public Members asMembers() {
        return visitor -> forEach(new BySegment(workspace.segments(), visitor)::accept);
    }

    /** Gives back the memory of a set that will not be used again. */
    public void discard() {
        workspace.discard(words);
        words = new long[0];
        size = 0;
    }

    private void makeRoom() {
        long denseLength = (bound >>> 6) + 1;
        if (2L * words.length < denseLength) {
            words = workspace.grow(words, size);
            return;
        }
        long[] bits = workspace.newLongs(denseLength);
        for (long pair : words) {
            bits[(int) (pair >>> 6)] |= 1L << pair;
        }
        workspace.discard(words);
        words = bits;
        dense = true;
    }

    private void sort() {
        if (sorted) {
            return;
        }
        if (size < RadixSort.MIN_SIZE) {
            Arrays.sort(words, 0, size);
        } else {
            radixSort();
        }
        int distinct = 1;
        for (int i = 1; i < size; i++) {
            if (words[i] != words[distinct - 1]) {
                words[distinct++] = words[i];
            }
        }
        size = distinct;
        last = words[size - 1];
        sorted = true;
    }

    private void radixSort() {
        long heldBefore = (long) words.length + size;
        words = RadixSort.sort(words, workspace.newLongs(size), size, 0, bitsBelow(bound));
        workspace.release((heldBefore - words.length) * Long.BYTES);
    }

    private static int bitsBelow(long bound) {
        return bound <= 1 ? 0 : Long.SIZE - Long.numberOfLeadingZeros(bound - 1);
    }
}
