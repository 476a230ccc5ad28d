package dev.kindred.client;

import dev.kindred.client.hits.Revision;
import dev.kindred.proto.v1.WriteResult;

/**
 * The receipt for a write, which a majority of its shard's copies has synced.
 *
 * @param id the document's id, which is generated if it had none
 * @param routing what places the document; empty if its id does
 * @param revision this write, to make a later one conditional on
 */
public record Written(String id, String routing, Revision revision) {
    static Written of(WriteResult result) {
        return new Written(
                result.getAddress().getId(),
                result.getAddress().getRouting(),
                new Revision(result.getStamp().getSeqNo(), result.getStamp().getPrimaryTerm()));
    }
}
