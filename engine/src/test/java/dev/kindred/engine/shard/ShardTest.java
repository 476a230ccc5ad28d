package dev.kindred.engine.shard;

import static dev.kindred.engine.shard.Farms.atVersion;
import static dev.kindred.engine.shard.Farms.delete;
import static dev.kindred.engine.shard.Farms.index;
import static dev.kindred.engine.shard.Farms.update;
import static dev.kindred.engine.shard.Farms.visible;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.kindred.proto.internal.EvictAction;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.lucene.index.CorruptIndexException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShardTest {
    @TempDir
    Path folder;

    private final ShardRuntime runtime = new ShardRuntime(4 << 20, 3);
    private Shard shard;
    private long nowMillis;

    @BeforeEach
    void open() throws IOException {
        shard = Farms.open(folder, runtime);
    }

    @AfterEach
    void close() throws IOException {
        shard.close();
        runtime.close();
    }

    @Test
    void aBatchThatFindsNoRoomToParseAheadHasTheSameResults(@TempDir Path other) throws IOException {
        List<ShardWrite> writes = new ArrayList<>();
        for (int n = 0; n < 300; n++) {
            writes.add(index("d" + n % 200, n % 7 == 0 ? "{\"n\": \"bad\"}" : "{\"n\": [" + "1,".repeat(n) + "2]}"));
            writes.add(n % 3 == 0 ? Farms.delete("d" + n / 2) : Farms.update("d" + n / 2, "{\"n\": " + n + "}"));
        }
        WriteBatch batch = Farms.batch(1, writes);

        try (ShardRuntime cramped = new ShardRuntime(200_000, 3);
                Shard alike = Farms.open(other, cramped)) {
            assertThat(alike.apply(batch, 1, 1, new CRC32C())).isEqualTo(shard.apply(batch, 1, 1, new CRC32C()));
        }
    }

    @Test
    void aGetSeesWritesThatSearchesDoNotYet() throws IOException {
        apply(IntStream.range(0, 100)
                .mapToObj(n -> index("d" + n, "{\"n\": " + n + "}"))
                .toArray(ShardWrite[]::new));
        assertThat(Farms.read(shard, List.of("absent", "d7"))).singleElement().satisfies(found -> {
            assertThat(found.getPosition()).isEqualTo(1);
            assertThat(found.getSource().toStringUtf8()).isEqualTo("{\"n\": 7}");
        });
        assertThat(visible(shard)).isZero();
        shard.refresh();
        assertThat(visible(shard)).isEqualTo(100);
    }

    @Test
    void aReadOfLargeSourcesStopsEarly() throws IOException {
        String large = "{" + " ".repeat(1_500_000) + "}";
        apply(index("a", large), index("b", large), index("c", large));
        assertThat(Farms.read(shard, List.of("a", "b", "c"))).hasSize(2);
    }

    @Test
    void aBadDocumentFailsAloneAndLeavesTheOldOne() throws IOException {
        List<ShardWriteResult> results = apply(
                index("a", "{\"n\":1}"),
                index("a", "{\"n\":\"many\"}"),
                update("a", "{\"n\":\"few\"}"),
                index("b", "{"),
                index("c", "{}"));
        assertThat(results).extracting(ShardWriteResult::hasFailure).containsExactly(false, true, true, true, false);
        assertThat(Farms.read(shard, List.of("a", "b", "c")))
                .extracting(FoundDocument::getVersion)
                .containsExactly(1L, 1L);
    }

    @Test
    void aTombstoneSurvivesARestartAndExpiresByTheLog() throws IOException {
        apply(atVersion(index("a", "{}"), 5), atVersion(delete("a"), 9));
        shard.commit(3, 2, Map.of("key", "value"));
        shard.close();
        open();
        assertThat(shard.lastCommit()).isEqualTo(new CommitPoint(3, 2, Map.of("key", "value")));
        nowMillis += Tombstones.LIFETIME_MILLIS;
        assertThat(apply(atVersion(index("a", "{}"), 7)).getFirst().getFailure().getCode())
                .isEqualTo(ErrorCode.VERSION_CONFLICT);
        nowMillis++;
        assertThat(apply(atVersion(index("a", "{}"), 7)).getFirst().getVersion())
                .isEqualTo(7);
    }

    @Test
    void aRestrictedGrandchildStopsTheWholeCascade() throws IOException {
        apply(
                index("f", "farm", ""),
                index("p1", "field", "f"),
                index("p2", "field", "f"),
                index("c", "crop", "p1"),
                index("n", "note", "f"));
        shard.refresh();
        Failure refusal =
                apply(index("l", "lease", "p2"), delete("f")).getLast().getFailure();
        assertThat(refusal.getCode()).isEqualTo(ErrorCode.HAS_CHILDREN);
        assertThat(refusal.getReason()).contains("[lease]");
        assertThat(Farms.read(shard, List.of("f", "p1", "p2", "c", "l", "n"))).hasSize(6);

        apply(delete("l"), delete("f"));
        assertThat(Farms.read(shard, List.of("f", "p1", "p2", "c", "l", "n")))
                .extracting(FoundDocument::getRelation)
                .containsExactly("note");
    }

    @Test
    void aLargeCascadeIsAllOrNothingToSearches() throws IOException {
        apply(index("f", "farm", ""), index("p", "field", "f"));
        for (int batch = 0; batch < 5; batch++) {
            String prefix = "c" + batch + "-";
            apply(IntStream.range(0, 2_000)
                    .mapToObj(n -> index(prefix + n, "crop", "p"))
                    .toArray(ShardWrite[]::new));
            assertThat(shard.bufferedBytes()).isLessThanOrEqualTo(4 << 20);
        }
        shard.refresh();
        try (ShardSearcher before = shard.acquire()) {
            apply(delete("f"));
            shard.refresh();
            assertThat(before.searcher().getIndexReader().numDocs()).isEqualTo(3 * 10_002);
        }
        assertThat(visible(shard)).isZero();
    }

    @Test
    void anEvictionSparesADocumentWithChildren() throws IOException {
        ShardWrite evict = ShardWrite.newBuilder()
                .setId("p")
                .setEvict(EvictAction.getDefaultInstance())
                .build();
        assertThat(apply(index("p", "field", "f"), index("c", "crop", "p"), evict)
                        .getLast()
                        .getFailure()
                        .getCode())
                .isEqualTo(ErrorCode.HAS_CHILDREN);
        ShardWrite late =
                index("c2", "crop", "p").toBuilder().setRequireParent(true).build();
        assertThat(apply(index("c", "crop", "other"), evict, late))
                .extracting(ShardWriteResult::hasFailure)
                .containsExactly(false, false, true);
    }

    @Test
    void aFailingDiskIsNoResult() throws IOException {
        apply(index("a", "{}"));
        MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
        assertThatThrownBy(() -> apply(index("f", "farm", ""), index("p", "field", "f"), delete("f")))
                .isInstanceOf(IOException.class);
        assertThatThrownBy(shard::acquire).hasMessageContaining("closed");
        Files.createDirectories(folder);
    }

    @Test
    void aPinnedCommitOutlivesLaterOnesAndDamageIsNoticed(@TempDir Path copy) throws IOException {
        apply(index("a", "{}"));
        shard.commit(1, 1, Map.of());
        try (PinnedCommit pinned = shard.pinCommit()) {
            apply(delete("a"));
            shard.commit(2, 1, Map.of());
            for (String file : pinned.files()) {
                Files.copy(folder.resolve(file), copy.resolve(file));
            }
        }
        try (Shard restored = Farms.open(copy, runtime)) {
            assertThat(restored.lastCommit().logIndex()).isEqualTo(1);
            assertThat(visible(restored)).isEqualTo(1);
        }
        Path segments = copy.resolve("segments_1");
        byte[] bytes = Files.readAllBytes(segments);
        bytes[bytes.length - 30] ^= 1;
        Files.write(segments, bytes);
        assertThatThrownBy(() -> Farms.open(copy, runtime)).isInstanceOf(CorruptIndexException.class);
    }

    @Test
    void writesShowByThemselvesOnceAnIntervalIsSet() throws IOException, InterruptedException {
        apply(index("a", "{}"));
        shard.adopt(Farms.INDEX
                .edit(definition -> definition.getSettingsBuilder().clearRefreshIntervalMillis())
                .toRecord());
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (visible(shard) == 0 && System.nanoTime() < deadline) {
            Thread.sleep(20);
        }
        assertThat(visible(shard)).isEqualTo(1);
    }

    private List<ShardWriteResult> apply(ShardWrite... writes) throws IOException {
        return shard.apply(Farms.batch(nowMillis, List.of(writes)), 1, 1, new CRC32C())
                .getResultsList();
    }
}
