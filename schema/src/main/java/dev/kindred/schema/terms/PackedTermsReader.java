package dev.kindred.schema.terms;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.proto.v1.PackedTerms;
import java.util.Arrays;
import java.util.PriorityQueue;

/** Reads packed terms in ascending order of their bytes, each once, by merging the blocks. Not thread-safe. */
public final class PackedTermsReader {
    private final PriorityQueue<BlockReader> blocks = new PriorityQueue<>();
    private byte[] term = new byte[0];
    private int length;

    public PackedTermsReader(PackedTerms terms) {
        terms.getBlocksList().forEach(block -> advance(new BlockReader(block)));
    }

    /** Moves to the next term, if there is one. */
    public boolean next() {
        BlockReader least = blocks.peek();
        if (least == null) {
            return false;
        }
        length = least.length();
        if (length > term.length) {
            term = new byte[least.bytes().length];
        }
        System.arraycopy(least.bytes(), 0, term, 0, length);
        while (least != null && Arrays.equals(term, 0, length, least.bytes(), 0, least.length())) {
            advance(blocks.remove());
            least = blocks.peek();
        }
        return true;
    }

    /** Of the current term, in bytes. */
    public int length() {
        return length;
    }

    public String text() {
        return new String(term, 0, length, UTF_8);
    }

    private void advance(BlockReader block) {
        if (block.next()) {
            blocks.add(block);
        }
    }
}
