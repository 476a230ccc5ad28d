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
import org.apache.lucene.index.Term;

/** Answers a read by key from the live documents. */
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
            FoundDocument.Builder document = FoundDocument.newBuilder()
                    .setPosition(position)
                    .setVersion(state.version())
                    .setSeqNo(state.seqNo())
                    .setPrimaryTerm(state.term())
                    .setRouting(state.routing())
                    .setRelation(state.relation());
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
