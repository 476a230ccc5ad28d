package dev.kindred.engine.arrays;

import java.util.Arrays;

/**
 * Sorts longs by some of their bits, in linear time and keeping the order of ties. Documents and slots use few bits, so
 * two or three counting passes beat comparing by several times.
 */
public final class RadixSort {
    /** Fewer values than this are sorted faster by comparing. */
    public static final int MIN_SIZE = 128;

    private static final int MAX_DIGIT_BITS = 11;

    private RadixSort() {}

    /**
     * Sorts the first values of an array by a run of bits, above which all must be zero.
     *
     * @param spare has room for as many
     * @return whichever of the two arrays holds the result
     */
    public static long[] sort(long[] values, long[] spare, int size, int lowestBit, int bitCount) {
        int widestDigit = Math.min(MAX_DIGIT_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(size));
        int digitBits = Math.ceilDiv(bitCount, Math.ceilDiv(bitCount, widestDigit));
        int[] starts = new int[1 << digitBits];
        long[] from = values;
        long[] to = spare;
        for (int shift = 0; shift < bitCount; shift += digitBits) {
            distribute(from, to, size, starts, lowestBit + shift);
            long[] emptied = from;
            from = to;
            to = emptied;
        }
        return from;
    }

    private static void distribute(long[] from, long[] to, int size, int[] starts, int shift) {
        int mask = starts.length - 1;
        Arrays.fill(starts, 0);
        for (int index = 0; index < size; index++) {
            starts[(int) (from[index] >>> shift) & mask]++;
        }
        for (int digit = 0, start = 0; digit < starts.length; digit++) {
            int count = starts[digit];
            starts[digit] = start;
            start += count;
        }
        for (int index = 0; index < size; index++) {
            to[starts[(int) (from[index] >>> shift) & mask]++] = from[index];
        }
    }
}
