package dev.kindred.engine.shard;

import com.google.protobuf.ByteString;
import dev.kindred.engine.links.LinkTable;
import dev.kindred.engine.links.Linker;
import dev.kindred.engine.links.Links;
import dev.kindred.schema.mapping.Relations;
import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.Term;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.SparseFixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * The documents of a shard as of its last write, refreshed or not: a reader, less the documents replaced or deleted
 * since it was opened, plus those written since. Reopening changes none of the answers, only where they come from, so
 * it can happen at any time without making copies differ. Not thread-safe.
 */
final class LiveDocuments implements Closeable {
    private static final int LARGE_SOURCE_BYTES = 128 << 10;

    private final IndexWriter writer;
    private final LinkTable table;

    private DirectoryReader reader;
    private Links links;
    private KeyLookup lookup;
    private ReaderDocuments documents;
    private RecentWrites recent = new RecentWrites();
    private @Nullable SparseFixedBitSet superseded;

    /** Lucene keeps the buffer of a large source for the next one, and does not count it. */
    private long largeSourceBytes;

    /** A live document. {@code doc} is its number in the reader, or {@link KeyLookup#NOT_FOUND} if it is newer. */
    record Found(DocumentState state, int doc) {}

    /** What an update merges into, and a get returns. Only a type with {@code _parent} has its parent beside the source. */
    record Content(ByteString source, String parentId) {}

    LiveDocuments(IndexWriter writer, LinkTable table) throws IOException {
        this.writer = writer;
        this.table = table;
        long mark = table.mark();
        this.reader = DirectoryReader.open(writer);
        try {
            this.links = table.advance(reader, mark);
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(reader);
            throw e;
        }
        this.lookup = new KeyLookup(reader, null);
        this.documents = new ReaderDocuments(reader);
    }

    IndexWriter writer() {
        return writer;
    }

    Linker linker() {
        return table.linker();
    }

    DirectoryReader reader() {
        return reader;
    }

    ReaderDocuments documents() {
        return documents;
    }

    Links links() {
        return links;
    }

    /** The heap that reopening would free. */
    long bufferedBytes() {
        return recent.memoryBytes() + table.pendingBytes() + writer.ramBytesUsed() + largeSourceBytes;
    }

    /** Moves to a reader that has every write. Document numbers from before mean nothing afterwards. */
    void reopen() throws IOException {
        long mark = table.mark();
        DirectoryReader next = DirectoryReader.openIfChanged(reader, writer);
        if (next == null) {
            return;
        }
        // A refresh may fail without closing the shard, which must then still answer from the old reader.
        try {
            KeyLookup nextLookup = new KeyLookup(next, lookup);
            links = table.advance(next, mark);
            lookup = nextLookup;
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(next);
            throw e;
        }
        DirectoryReader previous = reader;
        reader = next;
        documents = new ReaderDocuments(next);
        recent = new RecentWrites();
        superseded = null;
        largeSourceBytes = 0;
        previous.close();
    }

    boolean contains(Term key) throws IOException {
        return recent.contains(key.bytes()) || findInReader(key) != KeyLookup.NOT_FOUND;
    }

    @Nullable
    Found find(Term key, Relations relations) throws IOException {
        DocumentState written = recent.stateOf(key.bytes());
        if (written != null) {
            return new Found(written, KeyLookup.NOT_FOUND);
        }
        int doc = findInReader(key);
        return doc == KeyLookup.NOT_FOUND ? null : new Found(documents.state(doc, relations), doc);
    }

    /** Whether {@link #contentOf} can answer without reopening. */
    boolean hasContentAtHand(Term key) {
        return !recent.contains(key.bytes()) || recent.contentOf(key.bytes()) != null;
    }

    /** The content of a document that exists, and that {@link #hasContentAtHand}. */
    Content contentOf(Term key, Found found) throws IOException {
        return recent.contains(key.bytes())
                ? Objects.requireNonNull(recent.contentOf(key.bytes()))
                : documents.content(found.doc);
    }

    /**
     * Notes a document that the writer has taken.
     *
     * @param content kept to spare a reopen when it is read soon after; null to save the memory
     */
    void added(Term key, DocumentState state, int sourceBytes, @Nullable Content content, @Nullable Found replaced) {
        if (sourceBytes > LARGE_SOURCE_BYTES) {
            largeSourceBytes += sourceBytes;
        }
        if (replaced != null) {
            supersede(replaced.doc);
        }
        recent.put(key.bytes(), state, content);
    }

    void delete(Term key) throws IOException {
        writer.deleteDocuments(key);
        if (!recent.remove(key.bytes())) {
            supersede(findInReader(key));
        }
    }

    /** Notes that a document of the reader is no longer live. */
    void supersede(int doc) {
        if (doc != KeyLookup.NOT_FOUND) {
            if (superseded == null) {
                superseded = new SparseFixedBitSet(reader.maxDoc());
            }
            superseded.set(doc);
        }
    }

    boolean isSuperseded(int doc) {
        return superseded != null && superseded.get(doc);
    }

    /** Whether the reader may lack some child of a parent. */
    boolean mayLackChildren(String relation, String id) {
        return table.isPending(relation, id);
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }

    private int findInReader(Term key) throws IOException {
        int doc = lookup.find(key);
        return doc == KeyLookup.NOT_FOUND || isSuperseded(doc) ? KeyLookup.NOT_FOUND : doc;
    }
}
