package dev.kindred.node.data;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.ReplicatedMachine;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.threads.Outcome;
import java.util.Map;

/** The shards of one Raft group, as its state. */
sealed interface GroupMachine extends ReplicatedMachine<GroupMachine.Applied> permits SoloMachine, SharedMachine {
    /** @param results for each shard that the command had a part for */
    record Applied(Map<ShardId, Outcome<WriteBatchResult>> results, long logIndex) {
        WriteBatchResult resultOf(ShardId shard) {
            return requireNonNull(results.get(shard)).orThrow();
        }
    }

    /** The shards that are open and lack nothing. It is not changed afterwards. */
    Map<ShardId, ShardMachine> shards();

    /** Counts the times that the machine has been opened, while it is open. Otherwise it is 0. */
    long run();

    /** No entry after this one that has been applied asked for a refresh. */
    long refreshIndex();

    /** One command, with a part for each of some shards. */
    ByteString encode(Map<ShardId, ShardCommand> commands);

    /** Takes a damaged shard out of service, and returns false if that cannot be done without closing the whole group. */
    boolean setAside(ShardId shard, DamageException damage);

    /** Has the next snapshot commit a shard, even if no command has changed it. */
    void includeInSnapshot(ShardId shard);
}
