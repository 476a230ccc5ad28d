package dev.kindred.coordinator.documents;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.NameList;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Random bulks over three generations of a few ids, so that writes keep meeting each other's documents. */
class WavePlannerTest {
    private static final List<String> RELATIONS = List.of("farm", "field", "crop");
    private static final int IDS_PER_RELATION = 3;
    private static final int SEEDS = Integer.getInteger("seeds", 300);
    private static final IndexMetadata INDEX = IndexMetadata.standalone(
            "farms",
            IndexSettings.newBuilder().setNumberOfShards(3).build(),
            Mapping.newBuilder()
                    .putProperties(
                            "kin",
                            FieldMapping.newBuilder()
                                    .setType(FieldType.FIELD_TYPE_JOIN)
                                    .putRelations(
                                            "farm",
                                            NameList.newBuilder()
                                                    .addNames("field")
                                                    .build())
                                    .putRelations(
                                            "field",
                                            NameList.newBuilder()
                                                    .addNames("crop")
                                                    .build())
                                    .build())
                    .build());

    private enum Action {
        INDEX,
        CREATE,
        UPDATE,
        CHANGE_PARENT,
        UPSERT,
        DELETE
    }

    private record Write(Action action, int generation, String id, String parentId, String routing) {}

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
    void wavesHaveTheOutcomeOfOneWriteAtATime(DeletePolicy onDelete) {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            ModelShards inWaves = new ModelShards(INDEX, onDelete);
            ModelShards oneByOne = new ModelShards(INDEX, onDelete);
            for (int round = 0; round < 8; round++) {
                List<Write> bulk = randomBulk(random, seed % 2 == 0);
                String described = "seed " + seed + ", bulk " + round + ": " + bulk + " on " + oneByOne.contents();

                assertThat(run(bulk, inWaves, bulk.size())).as(described).isEqualTo(run(bulk, oneByOne, 1));
                assertThat(inWaves.contents()).as(described).isEqualTo(oneByOne.contents());
            }
        }
    }

    @Test
    void withoutRoutingsEveryDocumentIsStoredOnceOnTheShardOfItsRouting() {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            ModelShards shards = new ModelShards(INDEX, DeletePolicy.DELETE_POLICY_CASCADE);
            for (int round = 0; round < 8; round++) {
                List<Write> bulk = randomBulk(random, false);
                run(bulk, shards, bulk.size());

                Set<String> ids = new HashSet<>();
                for (int shard = 0; shard < INDEX.shardCount(); shard++) {
                    for (var entry : shards.contents().get(shard).entrySet()) {
                        String routing = entry.getValue().routing();
                        assertThat(INDEX.shardOf(routing.isEmpty() ? entry.getKey() : routing))
                                .as("seed %d", seed)
                                .isEqualTo(shard);
                        assertThat(ids.add(entry.getKey())).as("seed %d", seed).isTrue();
                    }
                }
            }
        }
    }

    @Test
    void newFamiliesInAnyOrderAreOneWaveAndEachIsOnOneShard() {
        List<Write> bulk = new ArrayList<>();
        for (int family = 0; family < 20; family++) {
            bulk.add(new Write(Action.INDEX, 0, "farm" + family, "", ""));
            bulk.add(new Write(Action.INDEX, 1, "field" + family, "farm" + family, ""));
            bulk.add(new Write(Action.INDEX, 2, "crop" + family, "field" + family, ""));
        }
        Collections.shuffle(bulk, new Random(1));
        List<PendingWrite> writes = pending(bulk);

        assertThat(plan(writes, new ModelShards(INDEX, DeletePolicy.DELETE_POLICY_CASCADE), laterWrites(writes)))
                .hasSize(bulk.size())
                .allSatisfy(step -> assertThat(step)
                        .isInstanceOfSatisfying(
                                WriteTarget.class,
                                target -> assertThat(target.shard())
                                        .isEqualTo(INDEX.shardOf(
                                                target.write().key().id().replaceAll("[a-z]+", "farm")))));
    }

    @Test
    void aChildDoesNotFollowAFailedUpdateOfItsParent() {
        ModelShards shards = new ModelShards(INDEX, DeletePolicy.DELETE_POLICY_KEEP);
        List<Write> bulk = List.of(
                new Write(Action.UPDATE, 0, "farm2", "", "farm1"),
                new Write(Action.CHANGE_PARENT, 0, "farm2", "", ""),
                new Write(Action.INDEX, 1, "field1", "farm2", ""));

        assertThat(run(bulk, shards, bulk.size())).containsExactly("DOCUMENT_NOT_FOUND", "DOCUMENT_NOT_FOUND", "ok");
        assertThat(shards.contents().get(INDEX.shardOf("farm2"))).containsKey("field1");
    }

    /** The error of each write, or "ok". */
    private static List<String> run(List<Write> bulk, ModelShards shards, int window) {
        List<PendingWrite> writes = pending(bulk);
        LaterWrites later = laterWrites(writes);
        for (int done = 0; done < writes.size(); ) {
            List<PendingWrite> next = writes.subList(done, Math.min(writes.size(), done + window));
            List<WavePlanner.Step> wave = plan(next, shards, later);
            assertThat(wave).isNotEmpty().isEqualTo(plan(next, shards, later));
            done += shards.carryOut(wave);
        }
        return writes.stream()
                .map(PendingWrite::result)
                .map(result ->
                        result.hasFailure() ? result.getFailure().getCode().name() : "ok")
                .toList();
    }

    private static List<WavePlanner.Step> plan(List<PendingWrite> writes, ModelShards shards, LaterWrites later) {
        return WavePlanner.plan(writes, INDEX, DocumentLocations.lookUp(writes, shards, later), later);
    }

    private static LaterWrites laterWrites(List<PendingWrite> writes) {
        Set<Key> parents = new HashSet<>();
        writes.forEach(write -> parents.addAll(write.parentKeys()));
        return new LaterWrites(writes, parents);
    }

    private static List<Write> randomBulk(Random random, boolean withRoutings) {
        List<Write> bulk = new ArrayList<>();
        for (int left = random.nextInt(1, 9); left > 0; left--) {
            int generation = random.nextInt(RELATIONS.size());
            bulk.add(new Write(
                    random.nextInt(3) == 0 ? Action.INDEX : Action.values()[random.nextInt(Action.values().length)],
                    generation,
                    randomId(random, generation),
                    generation == 0 ? "" : randomId(random, generation - 1),
                    withRoutings && random.nextInt(4) == 0 ? randomId(random, 0) : ""));
        }
        return bulk;
    }

    private static String randomId(Random random, int generation) {
        return RELATIONS.get(generation) + random.nextInt(IDS_PER_RELATION);
    }

    private static List<PendingWrite> pending(List<Write> bulk) {
        return IntStream.range(0, bulk.size())
                .mapToObj(n -> pending(bulk.get(n), ByteString.copyFromUtf8("#" + n)))
                .toList();
    }

    private static PendingWrite pending(Write write, ByteString source) {
        DocumentWrite.Builder request = DocumentWrite.newBuilder();
        request.getAddressBuilder().setId(write.id).setRouting(write.routing);
        switch (write.action) {
            case INDEX, CREATE ->
                request.getIndexBuilder().setSource(source).setCreateOnly(write.action == Action.CREATE);
            case UPDATE, CHANGE_PARENT, UPSERT ->
                request.getUpdateBuilder().setDoc(source).setDocAsUpsert(write.action == Action.UPSERT);
            case DELETE -> request.setDelete(DeleteAction.getDefaultInstance());
        }
        DeclaredRelation declared = new DeclaredRelation(
                RELATIONS.get(write.generation), write.parentId.isEmpty() ? null : new Key("", write.parentId));
        PendingWrite pending = new PendingWrite(request.build());
        pending.scanned(
                pending.mayCreate() ? declared : DeclaredRelation.NONE,
                write.action == Action.CHANGE_PARENT || write.action == Action.UPSERT
                        ? declared
                        : DeclaredRelation.NONE);
        return pending;
    }
}
