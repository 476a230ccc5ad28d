package dev.kindred.engine.documents;

import dev.kindred.engine.fields.MetaFields;
import java.util.List;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.Term;

/**
 * A document that is ready for Lucene's writer, once it has been stamped and linked.
 *
 * @param key the term that every document of the block has
 * @param block the nested documents, then the root
 * @param relation empty if it has none
 * @param parentId empty if it has no parent
 * @param mayOverflowPositions whether its fields together have more positions than Lucene allows one of them
 */
public record ParsedDocument(
        Term key, List<Document> block, String relation, String parentId, boolean mayOverflowPositions) {
    public Document root() {
        return block.getLast();
    }

    /** Adds what is known only when the write is applied. Call it once. */
    public void stamp(long version, long seqNo, long primaryTerm) {
        Document root = root();
        root.add(new NumericDocValuesField(MetaFields.VERSION, version));
        root.add(new NumericDocValuesField(MetaFields.SEQ_NO, seqNo));
        root.add(new NumericDocValuesField(MetaFields.PRIMARY_TERM, primaryTerm));
    }
}
