package dev.kindred.schema.terms;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import dev.kindred.proto.errors.KindredException;
import java.io.IOException;
import java.util.Arrays;

/** Walks one block of packed terms. A caller of the public API may have made the block, so it is checked as it goes. */
final class BlockReader implements Comparable<BlockReader> {
    /** Far above the longest term that Lucene indexes. */
    private static final int MAX_TERM_BYTES = 4 << 20;

    private final CodedInputStream input;
    private byte[] term = new byte[16];
    private int length;

    BlockReader(ByteString block) {
        input = block.newCodedInput();
    }

    boolean next() {
        try {
            if (input.isAtEnd()) {
                return false;
            }
            int shared = input.readUInt32();
            int rest = input.readUInt32();
            if (shared < 0 || shared > length || rest < 0 || rest > MAX_TERM_BYTES - shared) {
                throw malformed();
            }
            int replaced = shared < length ? Byte.toUnsignedInt(term[shared]) : -1;
            length = shared + rest;
            if (length > term.length) {
                term = Arrays.copyOf(term, Math.max(length, 2 * term.length));
            }
            for (int i = shared; i < length; i++) {
                term[i] = input.readRawByte();
            }
            if (replaced >= 0 && (rest == 0 || Byte.toUnsignedInt(term[shared]) <= replaced)) {
                throw malformed();
            }
            return true;
        } catch (IOException e) {
            throw malformed();
        }
    }

    byte[] bytes() {
        return term;
    }

    int length() {
        return length;
    }

    @Override
    public int compareTo(BlockReader other) {
        return Arrays.compareUnsigned(term, 0, length, other.term, 0, other.length);
    }

    private static KindredException malformed() {
        return KindredException.illegalArgument("a block of packed terms is cut short or out of order");
    }
}
