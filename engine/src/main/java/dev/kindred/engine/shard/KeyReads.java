package dev.kindred.engine.shard;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.internal.DocumentKey;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.Relations;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;

/** Answers a read by key from the live documents, or from those that searches see. */
final class KeyReads {
    /** An answer ends with the document that passes this, so that many shards can answer one coordinator at once. */
    private static final long MAX_SOURCE_BYTES = 2 << 20;

    private KeyReads() {}

    static ShardReadResponse read(ShardReadRequest request, LiveDocuments live, Definition definition)
            throws IOException {
        Relations relations = definition.relations();
        List<SearchField> stored = storedFields(request.getStoredFieldsList(), definition.fields());
        if (!stored.isEmpty()) {
            live.reopen();
        }
        ShardReadResponse.Builder response = ShardReadResponse.newBuilder();
        long sourceBytes = 0;
        int position = 0;
        for (; position < request.getKeysCount() && sourceBytes < MAX_SOURCE_BYTES; position++) {
            DocumentKey key = request.getKeys(position);
            Term term = MetaFields.keyTerm(key.getType(), key.getId());
            if (request.getDetail() == ReadDetail.READ_SOURCE && !live.hasContentAtHand(term)) {
                live.reopen();
            }
            LiveDocuments.Found found = live.find(term, relations);
            if (found == null) {
                continue;
            }
            DocumentState state = found.state();
            FoundDocument.Builder document = describe(position, state);
            switch (request.getDetail()) {
                case READ_LOCATION, UNRECOGNIZED -> {}
                case READ_FAMILY ->
                    document.setHasChildren(DeletePolicies.hasChildren(live, relations, state.relation(), key.getId()));
                case READ_SOURCE -> {
                    LiveDocuments.Content content = live.contentOf(term, found);
                    document.setSource(content.source()).setParent(content.parentId());
                    addStoredFields(document, stored, live.documents(), found.doc());
                    sourceBytes += content.source().size();
                }
            }
            response.addDocuments(document);
        }
        return response.setKeysRead(position).build();
    }

    /** Reads from the segments that searches see. */
    static ShardReadResponse readAsSearched(ShardReadRequest request, IndexReader reader, Definition definition)
            throws IOException {
        List<SearchField> stored = storedFields(request.getStoredFieldsList(), definition.fields());
        ReaderDocuments documents = new ReaderDocuments(reader);
        ShardReadResponse.Builder response = ShardReadResponse.newBuilder();
        long sourceBytes = 0;
        int position = 0;
        for (; position < request.getKeysCount() && sourceBytes < MAX_SOURCE_BYTES; position++) {
            DocumentKey key = request.getKeys(position);
            int doc = rootOf(MetaFields.keyTerm(key.getType(), key.getId()), reader);
            if (doc < 0) {
                continue;
            }
            FoundDocument.Builder document = describe(position, documents.state(doc, definition.relations()));
            if (request.getDetail() == ReadDetail.READ_SOURCE) {
                LiveDocuments.Content content = documents.content(doc);
                document.setSource(content.source()).setParent(content.parentId());
                addStoredFields(document, stored, documents, doc);
                sourceBytes += content.source().size();
            }
            response.addDocuments(document);
        }
        return response.setKeysRead(position).build();
    }

    /** The last live document with a key, since nested objects come before their root; -1 if there is none. */
    private static int rootOf(Term key, IndexReader reader) throws IOException {
        int root = -1;
        for (LeafReaderContext leaf : reader.leaves()) {
            PostingsEnum docs = leaf.reader().postings(key, PostingsEnum.NONE);
            Bits live = leaf.reader().getLiveDocs();
            while (docs != null && docs.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
                if (live == null || live.get(docs.docID())) {
                    root = leaf.docBase + docs.docID();
                }
            }
        }
        return root;
    }

    private static FoundDocument.Builder describe(int position, DocumentState state) {
        return FoundDocument.newBuilder()
                .setPosition(position)
                .setVersion(state.version())
                .setSeqNo(state.seqNo())
                .setPrimaryTerm(state.term())
                .setRouting(state.routing())
                .setRelation(state.relation());
    }

    private static List<SearchField> storedFields(List<String> patterns, Fields fields) {
        return patterns.stream()
                .distinct()
                .flatMap(pattern -> fields.matching(pattern).stream())
                .filter(field -> field.mapped().definition().getStore())
                .distinct()
                .toList();
    }

    private static void addStoredFields(
            FoundDocument.Builder document, List<SearchField> fields, ReaderDocuments reader, int doc)
            throws IOException {
        for (SearchField field : fields) {
            List<Value> values = reader.storedValues(doc, field);
            if (!values.isEmpty()) {
                document.addFieldsBuilder().setName(field.name()).addAllValues(values);
            }
        }
    }
}
