package dev.kindred.engine.joins.matches;

import dev.kindred.engine.arrays.RadixSort;
import dev.kindred.engine.budget.SearchAccount;
import java.util.Arrays;
import org.apache.lucene.util.ArrayUtil;

/**
 * A growing list of pairs, each a non-negative key and a 32-bit value, whose memory is charged to a search. A pair takes
 * one {@code long}, so sorting moves both halves at once.
 */
public final class Pairs {
    private static final String PURPOSE = "the matches of a join";
    private static final int FIRST_CAPACITY = 64;

    private final SearchAccount account;
    private long[] pairs = {};
    private int size;

    public Pairs(SearchAccount account) {
        this.account = account;
    }

    public int size() {
        return size;
    }

    public int capacity() {
        return pairs.length;
    }

    public int key(int index) {
        return (int) (pairs[index] >>> Integer.SIZE);
    }

    public int value(int index) {
        return (int) pairs[index];
    }

    public float score(int index) {
        return Float.intBitsToFloat(value(index));
    }

    public void add(int key, int value) {
        if (size == pairs.length) {
            ensureCapacity((int) Math.min(ArrayUtil.MAX_ARRAY_LENGTH, Math.max(FIRST_CAPACITY, 2L * size)));
        }
        pairs[size++] = pair(key, value);
    }

    public void addScored(int key, float score) {
        add(key, Float.floatToRawIntBits(score));
    }

    public void setScored(int index, int key, float score) {
        pairs[index] = pair(key, Float.floatToRawIntBits(score));
    }

    /** Gives a pair its key, and adds one to its value, which is 0 in a pair that was never set. */
    public void count(int index, int key) {
        pairs[index] = pair(key, value(index) + 1);
    }

    public void ensureCapacity(int capacity) {
        if (capacity > pairs.length) {
            replaceArray(Arrays.copyOf(pairs, reserved(capacity)));
        }
    }

    /** Within the capacity. */
    public void resize(int newSize) {
        size = newSize;
    }

    /** Gives the memory back before the search ends, and leaves the list empty. */
    public void release() {
        replaceArray(new long[0]);
        size = 0;
    }

    /** In a sorted range, the first index whose key is at least the target, or the end of the range. */
    public int ceiling(int from, int to, int target) {
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (key(middle) < target) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Sorts by key, in linear time. Pairs with one key keep their order if their values ascend. */
    public void sort() {
        if (size < RadixSort.MIN_SIZE) {
            Arrays.sort(pairs, 0, size);
            return;
        }
        int allKeys = 0;
        boolean sorted = true;
        int previous = 0;
        for (int index = 0; index < size; index++) {
            allKeys |= key(index);
            sorted &= previous <= key(index);
            previous = key(index);
        }
        if (!sorted) {
            radixSort(Integer.SIZE - Integer.numberOfLeadingZeros(allKeys));
        }
    }

    private void radixSort(int keyBits) {
        long heldBefore = (long) pairs.length + size;
        pairs = RadixSort.sort(pairs, new long[reserved(size)], size, Integer.SIZE, keyBits);
        account.release((heldBefore - pairs.length) * Long.BYTES);
    }

    private int reserved(int capacity) {
        account.reserve((long) capacity * Long.BYTES, PURPOSE);
        return capacity;
    }

    private void replaceArray(long[] replacement) {
        account.release((long) pairs.length * Long.BYTES);
        pairs = replacement;
    }

    private static long pair(int key, int value) {
        return ((long) key << Integer.SIZE) | Integer.toUnsignedLong(value);
    }
}
