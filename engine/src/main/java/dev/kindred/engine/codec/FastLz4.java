package dev.kindred.engine.codec;

import java.io.IOException;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;
import org.apache.lucene.codecs.compressing.CompressionMode;
import org.apache.lucene.codecs.compressing.Compressor;
import org.apache.lucene.codecs.compressing.Decompressor;
import org.apache.lucene.store.ByteBuffersDataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.ArrayUtil;

/**
 * Writes the same format as {@link CompressionMode#FAST}, plain LZ4 blocks, with the reference implementation. Lucene's
 * own compressor takes as long as inverting the text does. Where the native library cannot load, a Java one is used.
 */
final class FastLz4 extends CompressionMode {
    static final FastLz4 INSTANCE = new FastLz4();

    private FastLz4() {}

    @Override
    public Compressor newCompressor() {
        return new BlockCompressor();
    }

    @Override
    public Decompressor newDecompressor() {
        return FAST.newDecompressor();
    }

    @Override
    public String toString() {
        return FAST.toString();
    }

    private static final class BlockCompressor extends Compressor {
        private static final LZ4Compressor LZ4 = LZ4Factory.fastestInstance().fastCompressor();

        private byte[] plain = new byte[0];
        private byte[] block = new byte[0];

        @Override
        public void compress(ByteBuffersDataInput input, DataOutput out) throws IOException {
            int length = Math.toIntExact(input.length());
            plain = ArrayUtil.growNoCopy(plain, length);
            block = ArrayUtil.growNoCopy(block, LZ4.maxCompressedLength(length));
            input.readBytes(plain, 0, length);
            out.writeBytes(block, LZ4.compress(plain, 0, length, block, 0));
        }

        @Override
        public void close() {}
    }
}
