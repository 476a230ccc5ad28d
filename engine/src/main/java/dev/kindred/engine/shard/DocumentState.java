package dev.kindred.engine.shard;

import dev.kindred.proto.v1.WriteStamp;

/**
 * What a write or a look-up needs to know of a live document.
 *
 * @param routing empty if it is routed by its id
 * @param relation empty if it has none
 */
record DocumentState(long version, long seqNo, long term, String routing, String relation) {
    WriteStamp stamp() {
        return WriteStamp.newBuilder().setSeqNo(seqNo).setPrimaryTerm(term).build();
    }
}
