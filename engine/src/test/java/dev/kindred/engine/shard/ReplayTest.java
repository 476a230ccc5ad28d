package dev.kindred.engine.shard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.schema.mapping.SourceScan;
import dev.kindred.schema.mapping.SourceScanner;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Copies that refresh, flush and restart at different moments give the same results, which a plain map predicts. */
class ReplayTest {
    private static final List<String> RELATIONS = List.of("farm", "field", "field", "crop", "crop", "note", "lease");
    private static final int IDS_PER_RELATION = 60;

    private record Member(String relation, String parent) {}

    private final List<Long> digests = new ArrayList<>();
    private final Map<String, Member> model = new HashMap<>();

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void copiesAgreeWithEachOtherAndTheModel(long seed, @TempDir Path folder) throws IOException {
        Random random = new Random(seed);
        List<WriteBatch> log = new ArrayList<>();
        for (int entry = 0; entry < 25; entry++) {
            int size = random.nextInt(5) == 0 ? 400 : 1 + random.nextInt(30);
            log.add(Farms.batch(
                    entry * 9_000L,
                    Stream.generate(() -> randomWrite(random, size < 400))
                            .limit(size)
                            .toList()));
        }
        try (ShardRuntime roomy = new ShardRuntime(64 << 20, 1);
                ShardRuntime cramped = new ShardRuntime(200_000, 4);
                Shard calm = Farms.open(folder.resolve("calm"), roomy)) {
            List<WriteBatchResult> expected = new ArrayList<>();
            for (WriteBatch batch : log) {
                CRC32C effects = new CRC32C();
                expected.add(calm.apply(batch, expected.size(), 1, effects));
                digests.add(effects.getValue());
                checkAgainstModel(batch, expected.getLast());
            }
            try (Shard troubled = replayWithRestarts(log, expected, folder.resolve("troubled"), cramped, random)) {
                List<String> ids = RELATIONS.stream()
                        .distinct()
                        .flatMap(
                                relation -> IntStream.range(0, IDS_PER_RELATION).mapToObj(n -> relation + n))
                        .toList();
                List<FoundDocument> documents = Farms.read(calm, ids);
                assertThat(Farms.read(troubled, ids)).isEqualTo(documents);
                assertThat(documents)
                        .extracting(found -> ids.get(found.getPosition()))
                        .containsExactlyInAnyOrderElementsOf(model.keySet());
                troubled.refresh();
                assertThat(Farms.visible(troubled)).isEqualTo(3 * model.size());
            }
        }
    }

    private Shard replayWithRestarts(
            List<WriteBatch> log, List<WriteBatchResult> expected, Path folder, ShardRuntime runtime, Random random)
            throws IOException {
        Shard shard = Farms.open(folder, runtime);
        for (int entry = 0; entry < log.size(); entry++) {
            CRC32C effects = new CRC32C();
            assertThat(shard.apply(log.get(entry), entry, 1, effects))
                    .as("entry %d", entry)
                    .isEqualTo(expected.get(entry));
            assertThat(effects.getValue()).isEqualTo(digests.get(entry));
            switch (random.nextInt(8)) {
                case 0, 1 -> shard.commit(entry, 1, Map.of());
                case 2 -> shard.refresh();
                case 3 -> {
                    shard.close();
                    shard = Farms.open(folder, runtime);
                    entry = (int) shard.lastCommit().logIndex();
                }
                default -> {}
            }
        }
        return shard;
    }

    private static ShardWrite randomWrite(Random random, boolean mayDelete) {
        String relation = RELATIONS.get(random.nextInt(RELATIONS.size()));
        String id = relation + random.nextInt(IDS_PER_RELATION);
        String parent = Farms.INDEX.schema().relations().parentOf(relation);
        ShardWrite index = Farms.index(id, relation, parent == null ? "" : parent + random.nextInt(IDS_PER_RELATION));
        return switch (random.nextInt(mayDelete ? 8 : 5)) {
            case 0, 1 -> index;
            case 2 -> Farms.atVersion(index, random.nextInt(6));
            case 3 -> Farms.update(id, "{\"n\":" + random.nextInt(2) + "}");
            case 4 -> Farms.index(id, "{\"n\":\"bad\"}");
            default -> Farms.delete(id);
        };
    }

    private void checkAgainstModel(WriteBatch batch, WriteBatchResult results) {
        for (int i = 0; i < batch.getWritesCount(); i++) {
            ShardWrite write = batch.getWrites(i);
            ShardWriteResult result = results.getResults(i);
            boolean existed = model.containsKey(write.getId());
            if (write.hasDelete()) {
                Set<String> doomed = new HashSet<>();
                assertThat(result.hasFailure()).as("%s", write).isEqualTo(existed && !collect(write.getId(), doomed));
                if (!result.hasFailure()) {
                    assertThat(result.getOutcome())
                            .isEqualTo(existed ? WriteOutcome.WRITE_DELETED : WriteOutcome.WRITE_NOT_FOUND);
                    model.keySet().removeAll(doomed);
                }
            } else if (write.hasUpdate()) {
                assertThat(result.hasFailure()).isEqualTo(!existed);
            } else if (!result.hasFailure()) {
                assertThat(result.getOutcome())
                        .isEqualTo(existed ? WriteOutcome.WRITE_UPDATED : WriteOutcome.WRITE_CREATED);
                SourceScan scan = new SourceScanner(Farms.INDEX.schema())
                        .scan("", "", write.getIndex().getSource());
                model.put(write.getId(), new Member(scan.relation(), scan.parentId()));
            }
        }
    }

    /** Gathers what deleting a document takes with it; false if a lease forbids that. */
    private boolean collect(String id, Set<String> doomed) {
        doomed.add(id);
        return model.entrySet().stream()
                .filter(child -> child.getValue().parent.equals(id)
                        && !child.getValue().relation.equals("note"))
                .allMatch(child -> !child.getValue().relation.equals("lease") && collect(child.getKey(), doomed));
    }
}
