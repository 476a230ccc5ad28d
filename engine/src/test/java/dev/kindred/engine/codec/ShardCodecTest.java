package dev.kindred.engine.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.lucene.analysis.core.WhitespaceAnalyzer;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.compressing.CompressionMode;
import org.apache.lucene.codecs.compressing.Compressor;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.CheckIndex;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.ByteBuffersDataInput;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.BytesRef;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShardCodecTest {
    private static final int DOCUMENTS = 1_500;

    /** From a field that is too rare to be padded to one that needs no padding. */
    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.125, 0.6, 1})
    void searchesAnswerAsWithLucenesCodec(double shareWithText) throws IOException {
        List<String> expected = answers(Codec.getDefault(), shareWithText);

        assertThat(answers(new ShardCodec(), shareWithText)).isEqualTo(expected).hasSizeGreaterThan(20);
    }

    /** Released segments were compressed by Lucene, and a released binary reads these with Lucene's decompressor. */
    @Test
    void lucenesDecompressorReadsAnyPartOfACompressedChunk() throws IOException {
        Random random = new Random(1);
        Compressor compressor = FastLz4.INSTANCE.newCompressor();
        for (int round = 0; round < 500; round++) {
            byte[] plain = new byte[round < 40 ? round : random.nextInt(10_000)];
            int alphabet = 1 << random.nextInt(9);
            for (int i = 0; i < plain.length; i++) {
                plain[i] = (byte) random.nextInt(alphabet);
            }
            ByteBuffersDataOutput block = new ByteBuffersDataOutput();
            compressor.compress(new ByteBuffersDataInput(List.of(ByteBuffer.wrap(plain))), block);
            int from = round % 2 == 0 ? 0 : random.nextInt(plain.length + 1);
            int to = round % 2 == 0 ? plain.length : random.nextInt(from, plain.length + 1);

            BytesRef read = new BytesRef();
            ByteBuffersDataInput input = block.toDataInput();
            CompressionMode.FAST.newDecompressor().decompress(input, plain.length, from, to - from, read);

            assertThat(read).isEqualTo(new BytesRef(plain, from, to - from));
            if (to == plain.length) {
                assertThat(input.position()).isEqualTo(input.length());
            }
        }
    }

    private static List<String> answers(Codec codec, double shareWithText) throws IOException {
        try (Directory directory = new ByteBuffersDirectory()) {
            write(directory, codec, shareWithText);
            try (CheckIndex check = new CheckIndex(directory)) {
                assertThat(check.checkIndex().clean).isTrue();
            }
            List<String> answers = new ArrayList<>();
            try (DirectoryReader reader = DirectoryReader.open(directory)) {
                IndexSearcher searcher = new IndexSearcher(reader);
                for (Query query : List.of(
                        new TermQuery(new Term("text", "word")),
                        new PhraseQuery("text", "word", "word"),
                        new FieldExistsQuery("text"))) {
                    answers.add(query + " counts " + searcher.count(query));
                    for (ScoreDoc hit : searcher.search(query, DOCUMENTS).scoreDocs) {
                        answers.add(hit.score + " "
                                + searcher.storedFields().document(hit.doc).get("id"));
                    }
                }
            }
            return answers;
        }
    }

    /** Some texts are empty, which counts as existing, and segments are merged with deletions. */
    private static void write(Directory directory, Codec codec, double shareWithText) throws IOException {
        IndexWriterConfig config = new IndexWriterConfig(new WhitespaceAnalyzer())
                .setCodec(codec)
                .setMaxBufferedDocs(100)
                .setMergePolicy(new LogDocMergePolicy())
                .setMergeScheduler(new SerialMergeScheduler());
        Random random = new Random(1);
        try (IndexWriter writer = new IndexWriter(directory, config)) {
            for (int number = 0; number < DOCUMENTS; number++) {
                String id = Integer.toString(random.nextInt(4 * DOCUMENTS));
                Document document = new Document();
                document.add(new StringField("id", id, Field.Store.YES));
                if (random.nextDouble() < shareWithText) {
                    int words = number % 97 == 0 ? 50_000 : random.nextInt(6);
                    document.add(new TextField("text", "word ".repeat(words), Field.Store.NO));
                }
                writer.updateDocument(new Term("id", id), document);
            }
        }
    }
}
