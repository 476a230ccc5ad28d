package dev.kindred.engine.links;

import static java.util.Objects.requireNonNull;
import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import dev.kindred.engine.codec.ShardCodec;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.analysis.core.WhitespaceAnalyzer;
import org.apache.lucene.document.BinaryDocValuesField;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MultiBits;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOUtils;

/** A Lucene index with a link table, driven as a shard drives it, beside a map of what it should hold. */
public final class FamilyIndex implements Closeable {
    private final Directory directory = new ByteBuffersDirectory();
    private final Map<String, Member> members = new ConcurrentHashMap<>();
    private final int docsPerSegment;
    private LinkTable table = new LinkTable();
    private IndexWriter writer;

    /** A reader with its links, and the members that it should show. */
    public record View(DirectoryReader reader, IndexSearcher searcher, Links links, Map<String, Member> members)
            implements Closeable {
        /** The live members by reader-wide document number. */
        public SortedMap<Integer, Member> byDoc() throws IOException {
            SortedMap<Integer, Member> byDoc = new TreeMap<>();
            Bits live = MultiBits.getLiveDocs(reader);
            BinaryDocValues keys = MultiDocValues.getBinaryValues(reader, "key");
            while (keys != null && keys.nextDoc() != NO_MORE_DOCS) {
                if (live == null || live.get(keys.docID())) {
                    byDoc.put(
                            keys.docID(),
                            requireNonNull(members.get(keys.binaryValue().utf8ToString())));
                }
            }
            return byDoc;
        }

        @Override
        public void close() throws IOException {
            reader.decRef();
        }
    }

    public FamilyIndex(int docsPerSegment) throws IOException {
        this.docsPerSegment = docsPerSegment;
        this.writer = openWriter();
        refresh().close();
    }

    /** The doc values that Lucene's own join uses for a parent relation. */
    public static String ordinalField(String parentRelation) {
        return "join#" + parentRelation;
    }

    public LinkTable table() {
        return table;
    }

    public IndexWriter writer() {
        return writer;
    }

    public void put(Member member) throws IOException {
        try (Linker linker = table.linker()) {
            write(member, linked(member, linker), 0);
        }
    }

    public Document linked(Member member, Linker linker) throws IOException {
        Document document = new Document();
        document.add(new BinaryDocValuesField("key", new BytesRef(member.key())));
        document.add(new StringField("relation", member.relation(), Field.Store.NO));
        document.add(new TextField("text", member.text(), Field.Store.NO));
        if (!Member.linksBelow(member.relation()).isEmpty()) {
            linker.asParent(member.relation(), member.id(), document::add);
            document.add(new SortedDocValuesField(ordinalField(member.relation()), new BytesRef(member.id())));
        }
        if (member.parentId() != null) {
            Link link = Member.linkAbove(member.relation()).orElseThrow();
            linker.asChild(link, member.parentId(), document::add);
            document.add(new SortedDocValuesField(ordinalField(link.parent()), new BytesRef(member.parentId())));
        }
        return document;
    }

    /** Writes a member after some unlinked documents with the same text, as its nested objects would be. */
    public void write(Member member, Document linked, int nested) throws IOException {
        List<Document> block = new ArrayList<>();
        for (int index = 0; index < nested; index++) {
            block.add(new Document());
            block.getLast().add(new TextField("text", member.text(), Field.Store.NO));
        }
        block.add(linked);
        block.forEach(document -> document.add(new StringField("id", member.key(), Field.Store.NO)));
        writer.updateDocuments(new Term("id", member.key()), block);
        members.put(member.key(), member);
    }

    public void delete(String key) throws IOException {
        writer.deleteDocuments(new Term("id", key));
        members.remove(key);
    }

    public View refresh() throws IOException {
        long mark = table.mark();
        DirectoryReader reader = DirectoryReader.open(writer);
        IndexSearcher searcher = new IndexSearcher(reader);
        return new View(reader, searcher, table.advance(reader, mark), Map.copyOf(members));
    }

    /** Commits, forgets all that is in memory, and opens what was stored. */
    public void reopen() throws IOException {
        IOUtils.close(table, writer);
        table = new LinkTable();
        writer = openWriter();
        refresh().close();
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(table, writer, directory);
    }

    private IndexWriter openWriter() throws IOException {
        IndexWriterConfig config = new IndexWriterConfig(new WhitespaceAnalyzer())
                .setCodec(new ShardCodec())
                .setMaxBufferedDocs(docsPerSegment)
                .setMergeScheduler(new SerialMergeScheduler())
                .setMergedSegmentWarmer(table::warm)
                .setMaxFullFlushMergeWaitMillis(0);
        return new IndexWriter(directory, config);
    }
}
