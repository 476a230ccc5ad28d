package dev.kindred.routing.allocation;

import dev.kindred.routing.state.ClusterSetting;

/** Why a copy cannot be given to a node now. */
enum Obstacle {
    NO_DATA_ROLE("the node does not have the data role"),
    LOST("the node is lost"),
    HOLDS_COPY("the node already holds a copy of the shard"),
    DRAINING("the node is being drained"),
    OLDER_LUCENE("the node runs an older Lucene than a node that holds the shard, and could not read its files"),
    DISK("the node's disk is above [" + ClusterSetting.DISK_LOW.key() + "]"),
    SHARD_LIMIT("the node has reached [" + ClusterSetting.SHARDS_PER_NODE.key() + "]"),
    THROTTLED("the node has reached [" + ClusterSetting.NODE_RECOVERIES.key() + "], and the copy waits its turn"),
    DISABLED("allocation is held by [" + ClusterSetting.ALLOCATION.key() + "]"),
    NO_MAJORITY("the shard has no leader to copy from; a majority of its copies must return first"),
    CHANGING("the shard is still removing another copy"),
    BACKING_OFF("copies of the shard keep failing, and the next attempt waits"),
    LEADER_THROTTLED("the leader's node has reached [" + ClusterSetting.NODE_RECOVERIES.key()
            + "], and the copy waits its turn");

    private final String explanation;

    Obstacle(String explanation) {
        this.explanation = explanation;
    }

    String explanation() {
        return explanation;
    }

    /** Whether it passes by itself, with no action by an operator. */
    boolean passes() {
        return this == THROTTLED || this == LEADER_THROTTLED || this == CHANGING;
    }
}
