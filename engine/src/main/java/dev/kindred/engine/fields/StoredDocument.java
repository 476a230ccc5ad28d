package dev.kindred.engine.fields;

import com.google.protobuf.ByteString;
import java.io.IOException;
import org.apache.lucene.index.LeafReader;

/**
 * A document as it was written. Whatever it does not have is empty.
 *
 * @param parent the parent's id in a typed index
 */
public record StoredDocument(
        String type,
        String id,
        String routing,
        String parent,
        long version,
        long seqNo,
        long primaryTerm,
        ByteString source) {
    /** Reads one root document. For several of a segment, or for only some parts, use {@link SegmentDocuments}. */
    public static StoredDocument read(LeafReader segment, int doc) throws IOException {
        return new SegmentDocuments(segment).read(doc);
    }
}
