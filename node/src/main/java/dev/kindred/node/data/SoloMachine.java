package dev.kindred.node.data;

import com.google.common.collect.Iterables;
import com.google.protobuf.ByteString;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.Feature;
import dev.kindred.runtime.threads.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.IntSupplier;

/** A group of one shard. Its commands are the shard's, and its folder is the shard's Lucene directory. */
final class SoloMachine implements GroupMachine {
    private final ShardId id;
    private final ShardMachine shard;
    private final IntSupplier featureLevel;
    private final Map<ShardId, ShardMachine> whileOpen;
    private long runs;
    private volatile long run;
    private volatile long openedAtIndex;

    SoloMachine(ShardId id, ShardMachine shard, IntSupplier featureLevel) {
        this.id = id;
        this.shard = shard;
        this.featureLevel = featureLevel;
        this.whileOpen = Map.of(id, shard);
    }

    @Override
    public Map<ShardId, ShardMachine> shards() {
        return run == 0 ? Map.of() : whileOpen;
    }

    @Override
    public long run() {
        return run;
    }

    @Override
    public long refreshIndex() {
        return Math.max(openedAtIndex, shard.refreshIndex());
    }

    @Override
    public ByteString encode(Map<ShardId, ShardCommand> commands) {
        return Iterables.getOnlyElement(commands.values()).toByteString();
    }

    @Override
    public boolean setAside(ShardId damaged, DamageException damage) {
        return false;
    }

    @Override
    public void includeInSnapshot(ShardId included) {}

    @Override
    public LogPosition open(Path folder) throws IOException {
        LogPosition position = shard.open(folder);
        openedAtIndex = position.index();
        run = ++runs;
        return position;
    }

    @Override
    public Applied apply(ByteString command, LogPosition position) throws IOException {
        return new Applied(Map.of(id, new Outcome.Success<>(shard.apply(command, position))), position.index());
    }

    @Override
    public boolean maySkip() {
        return Feature.CHECKED_COPIES.isEnabledAt(featureLevel.getAsInt());
    }

    @Override
    public void skip(ByteString command, LogPosition position) throws IOException {
        shard.skip(command, position);
    }

    @Override
    public void drained() throws IOException {
        shard.refreshIfAsked();
    }

    @Override
    public void snapshot(LogPosition position) throws IOException {
        shard.snapshot(position);
    }

    @Override
    public PinnedSnapshot pinSnapshot() throws IOException {
        return shard.pinSnapshot();
    }

    @Override
    public void close() throws IOException {
        run = 0;
        shard.close();
    }
}
