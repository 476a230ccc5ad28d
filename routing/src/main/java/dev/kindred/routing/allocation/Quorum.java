package dev.kindred.routing.allocation;

import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.routing.state.ShardAllocation;

/** Majorities of a shard's voting copies. */
public final class Quorum {
    private Quorum() {}

    /** Whether the shard has a leader, and a majority of its voters serve. */
    public static boolean isWritable(ShardAllocation shard) {
        return shard.leaderId().isPresent() && holdsWithout(shard, "");
    }

    /** Whether a majority of the voters would serve once the copy on a node is gone. */
    static boolean holdsWithout(ShardAllocation shard, String nodeId) {
        int voters = 0;
        int serving = 0;
        for (CopyRecord copy : shard.copies()) {
            boolean votes =
                    copy.getStage() == CopyStage.COPY_STAGE_MEMBER || copy.getStage() == CopyStage.COPY_STAGE_FOUNDING;
            if (votes && !copy.getNodeId().equals(nodeId)) {
                voters++;
                serving += copy.getServing() ? 1 : 0;
            }
        }
        return 2 * serving > voters;
    }
}
