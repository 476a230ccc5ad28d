package dev.kindred.node.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.engine.shard.ShardRuntime;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.node.raft.DamageException;
import dev.kindred.node.raft.LogPosition;
import dev.kindred.node.raft.PinnedSnapshot;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.DigestMark;
import dev.kindred.proto.internal.ShardCommand;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.LuceneVersion;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShardMachineTest {
    private static final IndexMetadata INDEX =
            IndexMetadata.standalone("notes", IndexSettings.getDefaultInstance(), Mapping.getDefaultInstance());

    private final ShardRuntime runtime = new ShardRuntime(32 << 20);
    private final ShardMachine machine = new ShardMachine(() -> INDEX, runtime, folder -> {}, () -> {});
    private Path folder;
    private long logIndex;

    @BeforeEach
    void open(@TempDir Path temporary) throws IOException {
        folder = temporary;
        assertThat(machine.open(folder)).isEqualTo(LogPosition.NONE);
    }

    @AfterEach
    void close() throws IOException {
        machine.close();
        runtime.close();
    }

    @Test
    void aRetryIsNotAppliedAgainEvenAfterARestart() throws IOException {
        WriteBatchResult first = apply(write(1));
        assertThat(apply(write(1))).isEqualTo(first);
        machine.snapshot(new LogPosition(1, logIndex));
        machine.close();

        assertThat(machine.open(folder)).isEqualTo(new LogPosition(1, logIndex));
        assertThat(apply(write(1))).isEqualTo(first);
        assertThat(apply(write(2)).getResults(0).getVersion()).isEqualTo(2);
    }

    @Test
    void aRefreshThatTheLogAsksForIsDoneOnceTheLogIsDrained() throws IOException {
        apply(write(1).setRefresh(true));
        machine.refreshIfAsked();

        try (ShardSearcher searcher = machine.shard().acquire()) {
            assertThat(searcher.searcher().getIndexReader().numDocs()).isEqualTo(1);
        }
    }

    @Test
    void aFlippedByteInAnyFileIsDamageAndNothingIsTouched() throws IOException {
        apply(write(1));
        machine.snapshot(new LogPosition(1, logIndex));
        machine.close();
        Random random = new Random(3);
        Map<Path, ByteString> sound = contents();

        for (Map.Entry<Path, ByteString> file : sound.entrySet()) {
            for (int round = 0; round < 5 && !file.getValue().isEmpty(); round++) {
                byte[] bytes = file.getValue().toByteArray();
                bytes[random.nextInt(bytes.length)] ^= 1;
                Files.write(file.getKey(), bytes);
                Map<Path, ByteString> damaged = contents();

                assertThatThrownBy(() -> machine.open(folder))
                        .as("%s", file.getKey())
                        .isInstanceOf(DamageException.class);
                assertThat(contents()).isEqualTo(damaged);
                Files.write(file.getKey(), file.getValue().toByteArray());
            }
        }
        assertThat(machine.open(folder).index()).isEqualTo(logIndex);
    }

    @Test
    void theDigestOutlastsARestartAndIsNotStoredAtTheFirstLevel() throws IOException {
        apply(write(1).setFormat(FeatureLevels.INITIAL));
        machine.snapshot(new LogPosition(1, logIndex));
        assertThat(machine.shard().lastCommit().extra()).containsOnlyKeys("batches");

        apply(write(2));
        Optional<DigestMark> mark = machine.digest().orElseThrow().latest();
        machine.snapshot(new LogPosition(1, logIndex));
        machine.close();
        machine.open(folder);
        assertThat(machine.digest().orElseThrow().latest()).isPresent().isEqualTo(mark);
    }

    @Test
    void aRetryOfASkippedBatchIsRefused() throws IOException {
        machine.skip(write(1).build().toByteString(), new LogPosition(1, ++logIndex));
        assertThatThrownBy(() -> apply(write(1))).isInstanceOf(KindredException.class);
        assertThat(apply(write(2)).getResults(0).getVersion()).isEqualTo(1);
    }

    @Test
    void aFileIsCheckedWhileItIsSentAndNotBefore() throws IOException {
        apply(write(1));
        machine.snapshot(new LogPosition(1, logIndex));
        try (PinnedSnapshot snapshot = machine.pinSnapshot()) {
            for (String file : snapshot.files()) {
                byte[] bytes = Files.readAllBytes(folder.resolve(file));
                try (InputStream sound = snapshot.open(file)) {
                    assertThat(sound.readAllBytes()).isEqualTo(bytes);
                }
                bytes[bytes.length / 2] ^= 1;
                Files.write(folder.resolve(file), bytes, StandardOpenOption.WRITE);
                try (InputStream damaged = snapshot.open(file)) {
                    assertThat(damaged.readNBytes(bytes.length)).isEqualTo(bytes);
                    assertThatThrownBy(damaged::read).isInstanceOf(DamageException.class);
                }
            }
        }
    }

    @Test
    void aNodeWithAnOlderLuceneIsGivenNoFiles() throws IOException {
        machine.snapshot(new LogPosition(1, 1));
        try (PinnedSnapshot snapshot = machine.pinSnapshot()) {
            snapshot.checkReadableBy(LuceneVersions.current());
            assertThatThrownBy(() -> snapshot.checkReadableBy(new LuceneVersion(10, 5, 0)))
                    .hasMessageContaining("upgrade that node");
        }
    }

    @Test
    void aCommandOfANewerFormatStopsTheShardInsteadOfBeingSkipped() {
        assertThatThrownBy(() -> apply(write(1).setFormat(FeatureLevels.LATEST + 1)))
                .isExactlyInstanceOf(IOException.class)
                .hasMessageContaining("newer Kindred");
    }

    private WriteBatchResult apply(ShardCommand.Builder command) throws IOException {
        return machine.apply(command.build().toByteString(), new LogPosition(1, ++logIndex));
    }

    private ShardCommand.Builder write(long sequence) {
        return ShardMachine.newCommand(FeatureLevels.LATEST)
                .setIndex(INDEX.toRecord())
                .setBatch(WriteBatch.newBuilder()
                        .setRequestId(ByteString.copyFrom(ByteBuffer.allocate(16)
                                .putLong(9)
                                .putLong(sequence)
                                .flip()))
                        .addWrites(ShardWrite.newBuilder()
                                .setId("note")
                                .setIndex(IndexAction.newBuilder().setSource(ByteString.copyFromUtf8("{}")))));
    }

    private Map<Path, ByteString> contents() throws IOException {
        Map<Path, ByteString> contents = new TreeMap<>();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                contents.put(file, ByteString.copyFrom(Files.readAllBytes(file)));
            }
        }
        return contents;
    }
}
