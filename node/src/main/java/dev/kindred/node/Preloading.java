package dev.kindred.node;

import dev.kindred.runtime.threads.Background;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;

/**
 * Initialises the libraries that a node needs late in its start, while the earlier steps leave a processor idle.
 * Starting is nearly all class loading, and its steps depend on each other: no shard opens before the masters' log.
 */
final class Preloading {
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private Preloading() {}

    /** Returns at once. Nothing waits for the work, or depends on it. */
    static void start(boolean holdsData) {
        if (!STARTED.getAndSet(true)) {
            Background.start(() -> {
                // Both Ratis and Jetty ask for it.
                ManagementFactory.getPlatformMBeanServer();
                if (holdsData) {
                    searchOneDocument();
                }
            });
        }
    }

    private static void searchOneDocument() {
        Document document = new Document();
        document.add(new TextField("text", "word", Field.Store.YES));
        document.add(new LongField("number", 1, Field.Store.NO));
        try (Directory memory = new ByteBuffersDirectory();
                IndexWriter writer = new IndexWriter(memory, new IndexWriterConfig())) {
            writer.addDocument(document);
            try (DirectoryReader reader = DirectoryReader.open(writer)) {
                new IndexSearcher(reader).search(new TermQuery(new Term("text", "word")), 1);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
