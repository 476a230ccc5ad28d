package dev.kindred.engine.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.lucene.analysis.core.WhitespaceAnalyzer;
import org.apache.lucene.codecs.Codec;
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
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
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
