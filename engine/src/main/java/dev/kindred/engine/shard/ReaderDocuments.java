package dev.kindred.engine.shard;

import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.fields.SegmentDocuments;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.Relations;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.index.Term;
import org.jspecify.annotations.Nullable;

/** Reads root documents by their reader-wide numbers; in ascending order is fastest. Not thread-safe. */
public final class ReaderDocuments {
    private final List<LeafReaderContext> leaves;
    private final @Nullable SegmentDocuments[] segments;

    /** Reads one thing of a document, given its segment and its number there. */
    @FunctionalInterface
    public interface Read<T> {
        T from(SegmentDocuments segment, int doc) throws IOException;
    }

    public ReaderDocuments(IndexReader reader) {
        this.leaves = reader.leaves();
        this.segments = new SegmentDocuments[leaves.size()];
    }

    public String id(int doc) throws IOException {
        return read(doc, SegmentDocuments::id);
    }

    Term key(int doc) throws IOException {
        return read(doc, (segment, local) -> MetaFields.keyTerm(segment.type(local), segment.id(local)));
    }

    DocumentState state(int doc, Relations relations) throws IOException {
        return read(
                doc,
                (segment, local) -> new DocumentState(
                        segment.version(local),
                        segment.seqNo(local),
                        segment.primaryTerm(local),
                        segment.routing(local),
                        segment.relation(relations, local)));
    }

    LiveDocuments.Content content(int doc) throws IOException {
        return read(doc, (segment, local) -> new LiveDocuments.Content(segment.source(local), segment.parent(local)));
    }

    List<Value> storedValues(int doc, SearchField field) throws IOException {
        return read(doc, (segment, local) -> segment.storedValues(field, local));
    }

    public <T> T read(int doc, Read<T> read) throws IOException {
        LeafReaderContext leaf = leaves.get(ReaderUtil.subIndex(doc, leaves));
        SegmentDocuments segment = segments[leaf.ord];
        if (segment == null) {
            segment = new SegmentDocuments(leaf.reader());
            segments[leaf.ord] = segment;
        }
        return read.from(segment, doc - leaf.docBase);
    }
}
