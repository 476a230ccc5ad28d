package dev.kindred.engine.shard;

import dev.kindred.engine.fields.MetaFields;
import dev.kindred.proto.documents.DocumentLimits;
import dev.kindred.proto.internal.DocumentKey;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.routing.mapping.Relations;
import java.io.IOException;
import org.apache.lucene.index.Term;

/** Answers a read by key from the live documents. */
final class KeyReads {
    private KeyReads() {}

    static ShardReadResponse read(ShardReadRequest request, LiveDocuments live, Relations relations)
            throws IOException {
        ShardReadResponse.Builder response = ShardReadResponse.newBuilder();
        long sourceBytes = 0;
        for (int position = 0; position < request.getKeysCount(); position++) {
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
                    DocumentLimits.checkReturnedSources(sourceBytes);
                    LiveDocuments.Content content = live.contentOf(term, found);
                    document.setSource(content.source()).setParent(content.parentId());
                    sourceBytes += content.source().size();
                }
            }
            response.addDocuments(document);
        }
        return response.build();
    }
}
