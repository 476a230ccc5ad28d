package dev.kindred.engine.links;

import org.apache.lucene.util.IntroSorter;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * Non-negative numbers of a fixed bit width, all zero at first. Unlike Lucene's packed arrays it is one final class
 * whose reads have no branch, which the inner loop of every join relies on.
 */
final class PackedArray {
    private final long[] words;
    private final int bits;
    private final long mask;

    PackedArray(int size, long maxValue) {
        bits = bitsFor(maxValue);
        mask = (1L << bits) - 1;
        // One spare word at the end lets every access read two words, with no bounds test.
        words = new long[(int) (((long) size * bits) >>> 6) + 2];
    }

    static int bitsFor(long maxValue) {
        return Long.SIZE - Long.numberOfLeadingZeros(maxValue);
    }

    long get(int index) {
        long position = (long) index * bits;
        int word = (int) (position >>> 6);
        int shift = (int) position & 63;
        // Two shifts, since Java treats a shift by 64 as a shift by 0.
        return ((words[word] >>> shift) | (words[word + 1] << 1 << (63 - shift))) & mask;
    }

    void set(int index, long value) {
        long position = (long) index * bits;
        int word = (int) (position >>> 6);
        int shift = (int) position & 63;
        long change = get(index) ^ value;
        words[word] ^= change << shift;
        words[word + 1] ^= change >>> 1 >>> (63 - shift);
    }

    void sort(int from, int to) {
        new IntroSorter() {
            private long pivot;

            @Override
            protected void setPivot(int index) {
                pivot = get(index);
            }

            @Override
            protected int comparePivot(int index) {
                return Long.compare(pivot, get(index));
            }

            @Override
            protected void swap(int first, int second) {
                long value = get(first);
                set(first, get(second));
                set(second, value);
            }
        }.sort(from, to);
    }

    long memoryBytes() {
        return RamUsageEstimator.sizeOf(words);
    }
}
