package dev.kindred.node.data;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import com.google.protobuf.ByteString;
import dev.kindred.engine.shard.ShardRuntime;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.proto.internal.DigestMark;
import dev.kindred.proto.internal.GroupCommand;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.FeatureLevels;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A shared group's shards on real Lucene, driven by a list that stands for the log. Closing the machine is a crash. */
class SharedMachineTest {
    private static final IndexMetadata INDEX = IndexMetadata.standalone(
            "notes", IndexSettings.newBuilder().setNumberOfShards(3).build(), Mapping.getDefaultInstance());
    private static final ShardId A = INDEX.shardId(0);
    private static final ShardId B = INDEX.shardId(1);
    private static final ShardId C = INDEX.shardId(2);

    private final ShardRuntime runtime = new ShardRuntime(32 << 20);
    private final SharedMachine machine = new SharedMachine(
            (shard, index) -> new ShardMachine(() -> INDEX, runtime, empty -> {}, () -> {}), () -> {});
    private final List<ByteString> log = new ArrayList<>();
    private Path folder;

    @BeforeEach
    void open(@TempDir Path temporary) throws IOException {
        folder = Files.createDirectory(temporary.resolve("state"));
        assertThat(machine.open(folder)).isEqualTo(LogPosition.NONE);
        carry(A, B);
    }

    @AfterEach
    void close() throws IOException {
        machine.close();
        runtime.close();
    }

    @Test
    void aCrashBeforeOrAfterASnapshotIsReplayedToTheSameShards() throws IOException {
        write(A, B);
        assertCrashChangesNothing();

        snapshot();
        carry(A, B, C);
        write(A, C);
        assertCrashChangesNothing();
        assertThat(List.of(documents(A), documents(B), documents(C))).containsExactly(2, 1, 1);
    }

    @Test
    void aCrashBetweenTheCommitsAndTheManifestAppliesNothingTwice() throws IOException {
        write(A, B);
        snapshot();
        byte[] earlier = Files.readAllBytes(manifest());
        carry(A, B, C);
        write(A, C);
        snapshot();
        write(A, B, C);
        Files.write(manifest(), earlier);

        assertCrashChangesNothing();
        snapshot();
        assertCrashChangesNothing();
        assertThat(List.of(documents(A), documents(B), documents(C))).containsExactly(3, 2, 2);
    }

    @Test
    void anIdleShardIsNotCommittedAndNeedsNoneOfTheLog() throws IOException {
        write(A, B);
        snapshot();
        List<Path> idle = MoreFiles.listFiles(folderOf(B));
        write(A);
        snapshot();

        assertThat(MoreFiles.listFiles(folderOf(B))).containsExactlyInAnyOrderElementsOf(idle);
        assertThat(machine.wholeThrough()).isEqualTo(Long.MAX_VALUE);
        machine.close();
        assertThat(machine.open(folder)).isEqualTo(last());
        assertThat(List.of(documents(A), documents(B))).containsExactly(2, 1);
    }

    @Test
    void aShardThatLeavesTakesItsFilesAndACrashDoesNotBringItBack() throws IOException {
        write(A, B);
        snapshot();
        write(A);
        carry(B);
        assertThat(folderOf(A)).doesNotExist();

        GroupMachine.Applied late = write(A, B);
        assertThatThrownBy(() -> late.resultOf(A)).hasMessageContaining("deleted");
        assertCrashChangesNothing();
        assertThat(folderOf(A)).doesNotExist();
        assertThat(documents(B)).isEqualTo(2);
    }

    @Test
    void aDamagedShardIsSetAsideUntouchedAndHoldsTheLogOnlyOnceItMissesAWrite() throws IOException {
        write(A, B);
        snapshot();
        machine.close();
        Path file = folderOf(A).resolve("_0.cfs");
        byte[] damaged = Files.readAllBytes(file);
        damaged[damaged.length / 2] ^= 1;
        Files.write(file, damaged);
        machine.open(folder);

        assertThat(machine.shards()).containsOnlyKeys(B);
        write(B);
        snapshot();
        long whole = last().index();
        assertThat(machine.wholeThrough()).isEqualTo(Long.MAX_VALUE);

        GroupMachine.Applied missed = write(A, B);
        assertThatThrownBy(() -> missed.resultOf(A)).hasMessageContaining("being rebuilt");
        snapshot();
        assertThat(machine.wholeThrough()).isEqualTo(whole);
        assertThat(documents(B)).isEqualTo(3);
        assertThat(file).hasBinaryContent(damaged);
    }

    @Test
    void aShardWhoseSoundFilesHaveMissedAWriteDoesNotServeAfterARestart() throws IOException {
        write(A, B);
        snapshot();
        machine.setAside(A, new DamageException("staged"));
        write(A, B);
        snapshot();
        machine.close();
        machine.open(folder);

        assertThat(machine.shards()).containsOnlyKeys(B);
        assertThat(machine.outOfService().getFirst().outage().orElseThrow().filesUsable())
                .isTrue();
    }

    @Test
    void aReceivedSnapshotHasEveryShardButTheOneThatItsSenderLacks() throws IOException {
        carry(A, B, C);
        write(A, B);
        snapshot();
        machine.setAside(A, new DamageException("staged"));
        Path received = folder.resolveSibling("received");
        try (PinnedSnapshot pinned = machine.pinSnapshot()) {
            for (String name : pinned.files()) {
                try (InputStream file = pinned.open(name)) {
                    MoreFiles.createParentDirectories(received.resolve(name));
                    Files.copy(file, received.resolve(name));
                }
            }
        }
        machine.close();

        assertThat(machine.open(received)).isEqualTo(last());
        assertThat(machine.shards()).containsOnlyKeys(B, C);
        assertThat(List.of(documents(B), documents(C))).containsExactly(1, 0);
    }

    @Test
    void aFolderThatTheManifestDoesNotListIsAStrayOnlyUntilTheLogBringsItsShard() throws IOException {
        snapshot();
        carry(A, B, C);
        machine.close();
        machine.open(folder);
        assertThat(machine.strays()).containsExactly(C);

        machine.apply(log.getLast(), last());
        machine.deleteStray(C);
        assertThat(folderOf(C)).exists();
    }

    @Test
    void aDamagedManifestClosesTheWholeGroup() throws IOException {
        snapshot();
        machine.close();
        byte[] bytes = Files.readAllBytes(manifest());
        bytes[bytes.length / 2] ^= 1;
        Files.write(manifest(), bytes);

        assertThatThrownBy(() -> machine.open(folder)).isInstanceOf(DamageException.class);
    }

    private void assertCrashChangesNothing() throws IOException {
        Map<ShardId, Optional<DigestMark>> before = digests();
        machine.close();
        for (long index = machine.open(folder).index() + 1; index < log.size(); index++) {
            machine.apply(log.get((int) index), new LogPosition(1, index));
        }
        assertThat(digests()).isEqualTo(before);
        assertThat(machine.outOfService()).isEmpty();
    }

    private Map<ShardId, Optional<DigestMark>> digests() {
        Map<ShardId, Optional<DigestMark>> digests = new HashMap<>();
        machine.shards()
                .forEach((id, shard) ->
                        digests.put(id, shard.digest().orElseThrow().latest()));
        return digests;
    }

    private void carry(ShardId... shards) throws IOException {
        GroupCommand.Builder command = GroupCommand.newBuilder().setFormat(Feature.SHARED_GROUPS.level());
        command.getRosterBuilder().setNumber(machine.roster() + 1).addIndices(INDEX.toRecord());
        List.of(shards).forEach(shard -> command.getRosterBuilder().addShards(shard.toRef()));
        append(command.build().toByteString());
    }

    /** One entry, with a new document for each shard. */
    private GroupMachine.Applied write(ShardId... shards) throws IOException {
        ShardCommand command = ShardMachine.newCommand(FeatureLevels.LATEST)
                .setBatch(WriteBatch.newBuilder()
                        .setRequestId(ByteString.copyFrom(ByteBuffer.allocate(16)
                                .putLong(9)
                                .putLong(log.size())
                                .flip()))
                        .addWrites(ShardWrite.newBuilder()
                                .setId("note" + log.size())
                                .setIndex(IndexAction.newBuilder().setSource(ByteString.copyFromUtf8("{}")))))
                .build();
        Map<ShardId, ShardCommand> parts = new LinkedHashMap<>();
        List.of(shards).forEach(shard -> parts.put(shard, command));
        return append(machine.encode(parts));
    }

    private GroupMachine.Applied append(ByteString command) throws IOException {
        log.add(command);
        return machine.apply(command, last());
    }

    private void snapshot() throws IOException {
        machine.snapshot(last());
    }

    private LogPosition last() {
        return new LogPosition(1, log.size() - 1);
    }

    private int documents(ShardId id) throws IOException {
        ShardMachine shard = requireNonNull(machine.shards().get(id));
        shard.shard().refresh();
        try (ShardSearcher searcher = shard.shard().acquire()) {
            return searcher.searcher().getIndexReader().numDocs();
        }
    }

    private Path manifest() {
        return folder.resolve(SharedMachine.MANIFEST_FILE);
    }

    private Path folderOf(ShardId shard) {
        return folder.resolve(CopyFolders.nameOf(shard));
    }
}
