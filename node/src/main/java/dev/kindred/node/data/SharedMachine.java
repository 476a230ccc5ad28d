package dev.kindred.node.data;

import com.google.protobuf.ByteString;
import dev.kindred.node.files.CheckedFiles;
import dev.kindred.node.files.Formats;
import dev.kindred.node.files.Syncs;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CarriedShard;
import dev.kindred.proto.internal.GroupCommand;
import dev.kindred.proto.internal.GroupManifest;
import dev.kindred.proto.internal.GroupRoster;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.ManifestShard;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.ShardRef;
import dev.kindred.proto.internal.ShardStep;
import dev.kindred.proto.internal.SharedGroup;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.Feature;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOUtils;

/**
 * A group that carries any number of shards. Each has a Lucene directory of its own, and the log says when one comes or
 * goes. The shards of one command are applied side by side, a snapshot commits only those that have changed, and one that
 * is damaged is set aside while the others go on.
 *
 * <pre>
 * manifest           the shards, and the entry that the snapshot is of
 * INDEX_UUID-SHARD/  a shard's files
 * </pre>
 */
final class SharedMachine implements GroupMachine {
    static final String MANIFEST_FILE = "manifest";

    private static final int FORMAT = Feature.SHARED_GROUPS.level();

    private final BiFunction<ShardId, IndexRecord, ShardMachine> newShard;
    private final Runnable onChange;

    /** Kept from run to run, since each remembers whether its files are suspect. */
    private final Map<ShardId, ShardMachine> machines = new HashMap<>();

    private final Map<ShardId, ShardSlot> slots = new ConcurrentSkipListMap<>();

    /**
     * Folders that the manifest does not list. Each is of a shard that a later entry brings, or of one that had left before a
     * peer's snapshot was taken.
     */
    private final Set<ShardId> strays = ConcurrentHashMap.newKeySet();

    private final Object straysLock = new Object();
    private volatile Map<ShardId, ShardMachine> serving = Map.of();
    private volatile Path folder = Path.of("");
    private volatile long roster;
    private volatile long refreshIndex;
    private volatile long run;
    private long runs;

    /** @param onChange runs when a shard comes, goes, or goes out of service or back; it must not block */
    SharedMachine(BiFunction<ShardId, IndexRecord, ShardMachine> newShard, Runnable onChange) {
        this.newShard = newShard;
        this.onChange = onChange;
    }

    /** The command that makes the group carry the shards that the cluster state gives it. */
    ByteString encodeRoster(SharedGroup group, Catalog catalog) {
        GroupRoster.Builder next = GroupRoster.newBuilder().setNumber(group.getRoster());
        Set<String> newIndices = new TreeSet<>();
        for (CarriedShard carried : group.getShardsList()) {
            next.addShards(carried.getShard());
            if (!slots.containsKey(ShardId.of(carried.getShard()))) {
                newIndices.add(carried.getShard().getIndexUuid());
            }
        }
        newIndices.forEach(uuid -> next.addIndices(catalog.byUuid(uuid).toRecord()));
        return GroupCommand.newBuilder()
                .setFormat(FORMAT)
                .setRoster(next)
                .build()
                .toByteString();
    }

    /** The number of the last roster applied. */
    long roster() {
        return roster;
    }

    List<ShardSlot> outOfService() {
        return serving.size() == slots.size()
                ? List.of()
                : slots.values().stream()
                        .filter(slot -> slot.outage().isPresent())
                        .toList();
    }

    /** The shards that have a folder, and no place in the group so far. */
    Set<ShardId> strays() {
        return Set.copyOf(strays);
    }

    /** Deletes a shard's folder, if that is still a stray. */
    void deleteStray(ShardId shard) throws IOException {
        synchronized (straysLock) {
            if (strays.remove(shard)) {
                IOUtils.rm(folder.resolve(CopyFolders.nameOf(shard)));
            }
        }
    }

    @Override
    public Map<ShardId, ShardMachine> shards() {
        return serving;
    }

    @Override
    public long run() {
        return run;
    }

    @Override
    public long refreshIndex() {
        return refreshIndex;
    }

    @Override
    public long wholeThrough() {
        return slots.values().stream().mapToLong(ShardSlot::wholeThrough).min().orElse(Long.MAX_VALUE);
    }

    @Override
    public ByteString encode(Map<ShardId, ShardCommand> commands) {
        GroupCommand.Builder command = GroupCommand.newBuilder().setFormat(FORMAT);
        commands.forEach((shard, part) ->
                command.addStepsBuilder().setShard(shard.toRef()).setCommand(part.toByteString()));
        return command.build().toByteString();
    }

    @Override
    public boolean setAside(ShardId shard, DamageException damage) {
        Optional.ofNullable(slots.get(shard)).ifPresent(slot -> slot.setAside(damage));
        return true;
    }

    @Override
    public void includeInSnapshot(ShardId shard) {
        Optional.ofNullable(slots.get(shard)).ifPresent(ShardSlot::includeInSnapshot);
    }

    @Override
    public LogPosition open(Path stateFolder) throws IOException {
        folder = stateFolder;
        Path file = stateFolder.resolve(MANIFEST_FILE);
        GroupManifest manifest = Files.exists(file)
                ? parseManifest(Files.readAllBytes(file))
                : GroupManifest.newBuilder()
                        .setLogIndex(LogPosition.NONE.index())
                        .build();
        try {
            for (ManifestShard stored : manifest.getShardsList()) {
                add(
                        stored,
                        manifest.getLogIndex(),
                        manifest.getIndicesList().stream()
                                .filter(index -> index.getVersion() == stored.getIndexVersion())
                                .toList());
            }
            CopyFolders.namesIn(stateFolder).stream()
                    .filter(shard -> !slots.containsKey(shard))
                    .forEach(strays::add);
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(this);
            throw e;
        }
        roster = manifest.getRoster();
        refreshIndex = manifest.getLogIndex();
        run = ++runs;
        changed();
        return new LogPosition(manifest.getTerm(), manifest.getLogIndex());
    }

    @Override
    public Applied apply(ByteString serialized, LogPosition position) throws IOException {
        GroupCommand command = parse(serialized);
        if (command.getRoster().getNumber() > roster) {
            adopt(command.getRoster(), position);
        }
        Map<ShardId, Outcome<WriteBatchResult>> results = new ConcurrentHashMap<>();
        sideBySide(command.getStepsList(), step -> {
            ShardId shard = ShardId.of(step.getShard());
            ShardSlot slot = slots.get(shard);
            results.put(
                    shard,
                    slot == null
                            ? new Outcome.Failed<>(new KindredException(
                                    ErrorCode.INDEX_NOT_FOUND, "the index was deleted during the request"))
                            : slot.apply(step.getCommand(), position));
            // A shard that did not take its part cannot tell whether that asked for a refresh.
            if (slot != null
                    && (results.get(shard) instanceof Outcome.Failed
                            || slot.machine().refreshIndex() == position.index())) {
                refreshIndex = position.index();
            }
        });
        return new Applied(results, position.index());
    }

    @Override
    public boolean maySkip() {
        return true;
    }

    @Override
    public void skip(ByteString serialized, LogPosition position) throws IOException {
        for (ShardStep step : parse(serialized).getStepsList()) {
            ShardSlot slot = slots.get(ShardId.of(step.getShard()));
            if (slot != null) {
                slot.skip(step.getCommand(), position);
            }
        }
    }

    @Override
    public void drained() throws IOException {
        sideBySide(
                slots.values().stream()
                        .filter(slot ->
                                slot.machine().owesRefresh() && slot.outage().isEmpty())
                        .toList(),
                ShardSlot::refreshIfAsked);
    }

    @Override
    public void snapshot(LogPosition position) throws IOException {
        sideBySide(slots.values().stream().filter(ShardSlot::needsCommit).toList(), slot -> slot.commit(position));
        GroupManifest.Builder manifest = GroupManifest.newBuilder()
                .setFormat(FORMAT)
                .setTerm(position.term())
                .setLogIndex(position.index())
                .setRoster(roster);
        Map<String, IndexRecord> indices = new TreeMap<>();
        for (ShardSlot slot : slots.values()) {
            manifest.addShards(slot.toManifest(position));
            indices.put(slot.id().indexUuid() + "/" + slot.index().getVersion(), slot.index());
        }
        // The names of the shards' folders must be durable before a manifest that counts on them.
        Syncs.folder(folder);
        CheckedFiles.write(
                folder.resolve(MANIFEST_FILE),
                manifest.addAllIndices(indices.values()).build().toByteArray());
    }

    /** The manifest is read first: a commit may be ahead of it, but not behind. */
    @Override
    public PinnedSnapshot pinSnapshot() throws IOException {
        byte[] manifest = Files.readAllBytes(folder.resolve(MANIFEST_FILE));
        List<ShardSlot> listed = parseManifest(manifest).getShardsList().stream()
                .flatMap(stored -> Stream.ofNullable(slots.get(ShardId.of(stored.getShard()))))
                .toList();
        return SharedSnapshot.ofGroup(manifest, listed);
    }

    @Override
    public PinnedSnapshot pinPart(String part, IORunnable takeSnapshot) throws IOException {
        ShardSlot slot = slots.values().stream()
                .filter(each -> CopyFolders.nameOf(each.id()).equals(part)
                        && each.outage().isEmpty())
                .findFirst()
                .orElseThrow(() -> new IOException("it does not have the shard either"));
        slot.includeInSnapshot();
        takeSnapshot.run();
        return SharedSnapshot.ofShard(slot);
    }

    @Override
    public void close() throws IOException {
        run = 0;
        synchronized (straysLock) {
            strays.clear();
        }
        List<ShardSlot> open = List.copyOf(slots.values());
        slots.clear();
        changed();
        IOUtils.applyToAll(open, ShardSlot::close);
    }

    private void adopt(GroupRoster next, LogPosition position) throws IOException {
        Set<ShardId> listed = next.getShardsList().stream().map(ShardId::of).collect(Collectors.toSet());
        for (ShardSlot slot : List.copyOf(slots.values())) {
            if (!listed.contains(slot.id())) {
                slots.remove(slot.id());
                machines.remove(slot.id());
                changed();
                slot.delete();
            }
        }
        for (ShardRef shard : next.getShardsList()) {
            if (!slots.containsKey(ShardId.of(shard))) {
                ManifestShard fresh = ManifestShard.newBuilder()
                        .setShard(shard)
                        .setRequiredIndex(LogPosition.NONE.index())
                        .setWholeThrough(position.index())
                        .build();
                add(fresh, position.index(), next.getIndicesList());
            }
        }
        changed();
        roster = next.getNumber();
        onChange.run();
    }

    private void add(ManifestShard stored, long asOfIndex, List<IndexRecord> indices) throws IOException {
        ShardId shard = ShardId.of(stored.getShard());
        IndexRecord index = indices.stream()
                .filter(record -> record.getUuid().equals(shard.indexUuid()))
                .findFirst()
                .orElseThrow(() -> new IOException("the log has no record of the index of shard " + shard));
        synchronized (straysLock) {
            strays.remove(shard);
        }
        ShardMachine machine = machines.computeIfAbsent(shard, unused -> newShard.apply(shard, index));
        ShardSlot slot = new ShardSlot(
                stored, asOfIndex, index, machine, folder.resolve(CopyFolders.nameOf(shard)), this::changed);
        slot.open();
        slots.put(shard, slot);
    }

    private synchronized void changed() {
        serving = slots.values().stream()
                .filter(slot -> slot.outage().isEmpty())
                .collect(Collectors.toUnmodifiableMap(ShardSlot::id, ShardSlot::machine));
        onChange.run();
    }

    private static GroupCommand parse(ByteString serialized) throws IOException {
        GroupCommand command = GroupCommand.parseFrom(serialized);
        Formats.requireKnown("the group's log", command.getFormat(), FORMAT);
        return command;
    }

    private static GroupManifest parseManifest(byte[] file) throws IOException {
        GroupManifest manifest = GroupManifest.parseFrom(CheckedFiles.verify(file)
                .orElseThrow(() -> new DamageException("the group's manifest fails its checksum")));
        Formats.requireKnown("the group's manifest", manifest.getFormat(), FORMAT);
        return manifest;
    }

    /** Returns or throws only when no thread is at work any more. */
    private static <T> void sideBySide(List<T> items, IOConsumer<T> work) throws IOException {
        Queue<IOException> faults = new ConcurrentLinkedQueue<>();
        List<Outcome<T>> outcomes = Scatter.each(items, item -> {
            try {
                work.accept(item);
            } catch (IOException e) {
                faults.add(e);
            }
            return item;
        });
        if (!faults.isEmpty()) {
            throw faults.remove();
        }
        for (Outcome<T> outcome : outcomes) {
            if (outcome instanceof Outcome.Failed<T>(KindredException failure)) {
                throw new IOException(failure.reason(), failure);
            }
        }
    }
}
