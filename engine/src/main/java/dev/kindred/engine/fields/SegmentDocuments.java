package dev.kindred.engine.fields;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.JoinValue;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import io.grpc.Status;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.StoredFieldVisitor;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Reads the metadata and sources of one segment's root documents. Only a source costs a decompression of stored fields.
 * Documents may come in any order, and ascending is fastest. For one thread. Whatever a document lacks reads as empty.
 */
public final class SegmentDocuments {
    private final LeafReader segment;
    private final Map<String, NumericDocValues> numbers = new HashMap<>();
    private final Map<String, SortedDocValues> terms = new HashMap<>();
    private @Nullable BinaryDocValues routings;
    private @Nullable StoredFields stored;

    public SegmentDocuments(LeafReader segment) {
        this.segment = segment;
    }

    public String id(int doc) throws IOException {
        return term(MetaFields.ID_VALUES, doc);
    }

    public String type(int doc) throws IOException {
        return term(MetaFields.TYPE, doc);
    }

    /** The parent's id in a typed index. */
    public String parent(int doc) throws IOException {
        return term(MetaFields.PARENT, doc);
    }

    public String routing(int doc) throws IOException {
        if (routings == null || routings.docID() > doc) {
            routings = DocValues.getBinary(segment, MetaFields.ROUTING);
        }
        return routings.advanceExact(doc) ? routings.binaryValue().utf8ToString() : "";
    }

    public String relation(Relations relations, int doc) throws IOException {
        return relations.field().isEmpty() ? "" : term(relations.field(), doc);
    }

    /** The relation and the parent's id, for a join field and for types alike. */
    public JoinValue joinValue(Relations relations, int doc) throws IOException {
        String relation = relation(relations, doc);
        String parent = relations.parentOf(relation);
        return new JoinValue(relation, parent == null ? "" : term(MetaFields.parentIdValues(parent), doc));
    }

    /** The fields whose values were malformed. It costs a look-up for each field that any document of the segment ignored. */
    public List<String> ignoredFields(int doc) throws IOException {
        Terms ignored = segment.terms(MetaFields.IGNORED);
        if (ignored == null) {
            return List.of();
        }
        List<String> fields = new ArrayList<>();
        TermsEnum each = ignored.iterator();
        PostingsEnum docs = null;
        for (BytesRef field = each.next(); field != null; field = each.next()) {
            docs = each.postings(docs, PostingsEnum.NONE);
            if (docs.advance(doc) == doc) {
                fields.add(field.utf8ToString());
            }
        }
        return fields;
    }

    public long version(int doc) throws IOException {
        return number(MetaFields.VERSION, doc);
    }

    public long seqNo(int doc) throws IOException {
        return number(MetaFields.SEQ_NO, doc);
    }

    public long primaryTerm(int doc) throws IOException {
        return number(MetaFields.PRIMARY_TERM, doc);
    }

    public ByteString source(int doc) throws IOException {
        List<Object> sources = stored(MetaFields.SOURCE, doc);
        // Lucene gives the visitor an array of its own.
        return sources.isEmpty() ? ByteString.EMPTY : UnsafeByteOperations.unsafeWrap((byte[]) sources.getFirst());
    }

    /** The values of a field that is mapped with {@code store}. */
    public List<Value> storedValues(SearchField field, int doc) throws IOException {
        ValueFormat format = field.type().exactFormat("", ZoneOffset.UTC);
        return stored(field.name(), doc).stream()
                .map(value -> value instanceof Long encoded
                        ? format.display(field.codec().toValue(encoded))
                        : Values.of(format.format((byte[]) value)))
                .toList();
    }

    private List<Object> stored(String field, int doc) throws IOException {
        if (stored == null) {
            stored = segment.storedFields();
        }
        List<Object> values = new ArrayList<>(1);
        stored.document(doc, new StoredFieldVisitor() {
            @Override
            public Status needsField(FieldInfo info) {
                return info.name.equals(field) ? Status.YES : Status.NO;
            }

            @Override
            public void binaryField(FieldInfo info, byte[] value) {
                values.add(value);
            }

            @Override
            public void longField(FieldInfo info, long value) {
                values.add(value);
            }
        });
        return values;
    }

    private String term(String field, int doc) throws IOException {
        SortedDocValues values = terms.get(field);
        if (values == null || values.docID() > doc) {
            values = DocValues.getSorted(segment, field);
            terms.put(field, values);
        }
        return values.advanceExact(doc) ? values.lookupOrd(values.ordValue()).utf8ToString() : "";
    }

    private long number(String field, int doc) throws IOException {
        NumericDocValues values = numbers.get(field);
        if (values == null || values.docID() > doc) {
            values = DocValues.getNumeric(segment, field);
            numbers.put(field, values);
        }
        return values.advanceExact(doc) ? values.longValue() : 0;
    }
}
