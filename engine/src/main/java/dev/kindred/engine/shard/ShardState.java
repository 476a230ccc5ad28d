package dev.kindred.engine.shard;

import dev.kindred.proto.internal.ShardCommit;

/** All that applying the log changes, and so all that its results may depend on. The shard's lock guards it. */
final class ShardState {
    private final LiveDocuments live;
    private final Tombstones tombstones;
    private long nextSeqNo;

    ShardState(LiveDocuments live, ShardCommit stored) {
        this.live = live;
        this.tombstones = new Tombstones(stored.getTombstones());
        this.nextSeqNo = stored.getNextSeqNo();
    }

    LiveDocuments live() {
        return live;
    }

    Tombstones tombstones() {
        return tombstones;
    }

    long takeSeqNo() {
        return nextSeqNo++;
    }

    /** What a commit must hold beside the documents. */
    ShardCommit.Builder toCommit() {
        return ShardCommit.newBuilder().setNextSeqNo(nextSeqNo).setTombstones(tombstones.toList());
    }
}
