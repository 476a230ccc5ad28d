package dev.kindred.engine.codec;

import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.NormsFormat;
import org.apache.lucene.codecs.StoredFieldsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.codecs.lucene90.compressing.Lucene90CompressingStoredFieldsFormat;

/**
 * Lucene's codec, with {@link DenseNormsFormat dense norms} and with sources compressed in smaller chunks. Lucene's own decompresses about 8 KB to return one
 * document, which is a third of the time of a selective search.
 *
 * <p>Segments name their codec, and Lucene finds it as a service. So this class is part of the stored format: another
 * Lucene codec or other sizes need a new class with a new name, and this one stays to read.
 */
public final class ShardCodec extends FilterCodec {
    private static final int CHUNK_BYTES = 4 * 1024;
    private static final int MAX_DOCS_PER_CHUNK = 128;
    private static final int INDEX_BLOCK_SHIFT = 10;

    private final StoredFieldsFormat storedFields = new Lucene90CompressingStoredFieldsFormat(
            "Kindred1StoredFields", FastLz4.INSTANCE, CHUNK_BYTES, MAX_DOCS_PER_CHUNK, INDEX_BLOCK_SHIFT);

    private final NormsFormat norms = new DenseNormsFormat(delegate.normsFormat());

    public ShardCodec() {
        super("Kindred1", new Lucene104Codec());
    }

    @Override
    public StoredFieldsFormat storedFieldsFormat() {
        return storedFields;
    }

    @Override
    public NormsFormat normsFormat() {
        return norms;
    }
}
