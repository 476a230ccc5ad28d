package dev.kindred.engine.links;

import java.util.Arrays;
import java.util.BitSet;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * From the slots of one relation to its live documents, as one searcher sees them. Immutable: the next searcher's table
 * shares every page that did not change.
 *
 * <p>A reader's document numbers shift whenever an earlier segment is merged, so pages hold addresses instead. A segment
 * keeps the same numbered blocks of addresses for life, and each searcher has a small array of where every block starts.
 */
public final class ParentTable {
    static final int BLOCK_BITS = 12;
    static final int BLOCK_MASK = (1 << BLOCK_BITS) - 1;

    /** Block 0 belongs to no segment and starts at {@link Links#NONE}, so an empty cell needs no test of its own. */
    static final ParentTable EMPTY = new ParentTable(new int[0][], 0, 0, new int[] {Links.NONE});

    private static final int PAGE_BITS = 10;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    /** After its addresses, a page has a bit for each that says whether it is in use. */
    private static final int FIRST_BIT_WORD = 1 << PAGE_BITS;

    private static final int[] EMPTY_PAGE = new int[FIRST_BIT_WORD + (1 << PAGE_BITS) / Integer.SIZE];

    private final int[][] pages;
    private final int usedPages;
    private final int size;
    private final int[] blockStarts;

    private ParentTable(int[][] pages, int usedPages, int size, int[] blockStarts) {
        this.pages = pages;
        this.usedPages = usedPages;
        this.size = size;
        this.blockStarts = blockStarts;
    }

    /** The reader-wide number of the live parent in a slot, or {@link Links#NONE}, also for the slot {@code NONE}. */
    public int doc(int slot) {
        int page = slot >>> PAGE_BITS;
        if (page >= pages.length) {
            return Links.NONE;
        }
        int address = pages[page][slot & PAGE_MASK];
        return blockStarts[address >>> BLOCK_BITS] + (address & BLOCK_MASK);
    }

    /** 1 if a slot has a live parent, else 0. For many slots it misses the processor's cache far less than {@link #doc}. */
    public int count(int slot) {
        int page = slot >>> PAGE_BITS;
        return page < pages.length ? (pages[page][bitWordOf(slot)] >>> slot) & 1 : 0;
    }

    /** The number of live parents. */
    public int size() {
        return size;
    }

    /** Every live parent's slot is below this. */
    public int slotLimit() {
        return pages.length << PAGE_BITS;
    }

    long memoryBytes() {
        return usedPages * RamUsageEstimator.sizeOf(EMPTY_PAGE) + RamUsageEstimator.shallowSizeOf(pages);
    }

    private static int bitWordOf(int slot) {
        return FIRST_BIT_WORD + (slot & PAGE_MASK) / Integer.SIZE;
    }

    Editor edit() {
        return new Editor();
    }

    /** Makes the next table, copying a page when it is first written. */
    @SuppressWarnings("ReferenceEquality") // Every empty page is the same array.
    final class Editor {
        private final BitSet copied = new BitSet();
        private int[][] edited = pages;
        private int editedSize = size;
        private int editedUsedPages = usedPages;

        /** Puts a parent's address in a slot, or empties the slot if the address is 0. */
        void put(int slot, int address) {
            int[] page = writablePage(slot >>> PAGE_BITS);
            editedSize += (address == 0 ? 0 : 1) - (page[slot & PAGE_MASK] == 0 ? 0 : 1);
            page[slot & PAGE_MASK] = address;
            int word = bitWordOf(slot);
            page[word] = address == 0 ? page[word] & ~(1 << slot) : page[word] | 1 << slot;
        }

        ParentTable finish(int[] newBlockStarts) {
            for (int page = copied.nextSetBit(0); page >= 0; page = copied.nextSetBit(page + 1)) {
                if (Arrays.equals(edited[page], EMPTY_PAGE)) {
                    edited[page] = EMPTY_PAGE;
                    editedUsedPages--;
                }
            }
            int length = edited.length;
            while (length > 0 && edited[length - 1] == EMPTY_PAGE) {
                length--;
            }
            int[][] kept = length == edited.length ? edited : Arrays.copyOf(edited, length);
            return new ParentTable(kept, editedUsedPages, editedSize, newBlockStarts);
        }

        private int[] writablePage(int page) {
            if (copied.get(page)) {
                return edited[page];
            }
            if (copied.isEmpty() || page >= edited.length) {
                int length = edited.length;
                edited = Arrays.copyOf(edited, page < length ? length : ArrayUtil.oversize(page + 1, Integer.BYTES));
                Arrays.fill(edited, length, edited.length, EMPTY_PAGE);
            }
            if (edited[page] == EMPTY_PAGE) {
                editedUsedPages++;
            }
            edited[page] = edited[page].clone();
            copied.set(page);
            return edited[page];
        }
    }
}
