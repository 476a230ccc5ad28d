package dev.kindred.engine.codec;

import java.io.IOException;
import java.util.function.UnaryOperator;
import org.apache.lucene.codecs.NormsConsumer;
import org.apache.lucene.codecs.NormsFormat;
import org.apache.lucene.codecs.NormsProducer;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.search.DocIdSetIterator;

/**
 * Stores a norm for every document of a segment if many have one. Where relations mix, hardly any field is in all
 * documents, and Lucene then finds each norm by counting bits, which takes several times as long as reading it.
 * Readers never see the placeholders.
 */
final class DenseNormsFormat extends NormsFormat {
    /** As a norm it would stand for two billion tokens, far more than a document may have. */
    static final long PLACEHOLDER = -1;

    private static final int MAX_DOCS_PER_NORM = 8;

    private final NormsFormat stored;

    DenseNormsFormat(NormsFormat stored) {
        this.stored = stored;
    }

    @Override
    public NormsConsumer normsConsumer(SegmentWriteState state) throws IOException {
        NormsConsumer files = stored.normsConsumer(state);
        int maxDoc = state.segmentInfo.maxDoc();
        return new NormsConsumer() {
            @Override
            public void addNormsField(FieldInfo field, NormsProducer norms) throws IOException {
                boolean dense = hasMoreThan(norms.getNorms(field), maxDoc / MAX_DOCS_PER_NORM);
                files.addNormsField(field, dense ? new View(norms, sparse -> new PaddedNorms(sparse, maxDoc)) : norms);
            }

            @Override
            public void close() throws IOException {
                files.close();
            }
        };
    }

    @Override
    public NormsProducer normsProducer(SegmentReadState state) throws IOException {
        return new View(stored.normsProducer(state), UnpaddedNorms::new);
    }

    private static boolean hasMoreThan(DocIdSetIterator docs, int limit) throws IOException {
        int count = 0;
        while (count <= limit && docs.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
            count++;
        }
        return count > limit;
    }

    private static final class View extends NormsProducer {
        private final NormsProducer source;
        private final UnaryOperator<NumericDocValues> wrapper;

        View(NormsProducer source, UnaryOperator<NumericDocValues> wrapper) {
            this.source = source;
            this.wrapper = wrapper;
        }

        @Override
        public NumericDocValues getNorms(FieldInfo field) throws IOException {
            return wrapper.apply(source.getNorms(field));
        }

        @Override
        public NormsProducer getMergeInstance() {
            return new View(source.getMergeInstance(), wrapper);
        }

        @Override
        public void checkIntegrity() throws IOException {
            source.checkIntegrity();
        }

        @Override
        public void close() throws IOException {
            source.close();
        }
    }
}
