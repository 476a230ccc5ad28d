package dev.kindred.engine.codec;

import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.NormsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;

/**
 * Like {@link ShardCodec}, with sources deflated in large blocks: they take less disk, and longer to fetch. It is part of
 * the stored format in the same way.
 */
public final class CompactCodec extends FilterCodec {
    private final NormsFormat norms = new DenseNormsFormat(delegate.normsFormat());

    public CompactCodec() {
        super("Kindred1Compact", new Lucene104Codec(Lucene104Codec.Mode.BEST_COMPRESSION));
    }

    @Override
    public NormsFormat normsFormat() {
        return norms;
    }
}
