package dev.kindred.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.EmbeddedCluster;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Seeded writes with no routing: against an exact model for one writer, and against invariants for several. */
class FamilyModelTest {
    private final Map<String, Land.Member> model = new TreeMap<>();

    private enum Action {
        INDEX,
        REPARENT,
        DELETE
    }

    private record Write(Action action, String id, String parent, long value) {
        String lines() {
            return switch (action) {
                case INDEX -> Land.indexLines(id, parent, value);
                case REPARENT -> Land.reparentLines(id, parent, value);
                case DELETE -> Land.deleteLine(id);
            };
        }
    }

    @Test
    void aBulkEndsAsItsWritesWouldOneAtATime() {
        Random random = new Random(Long.getLong("seed", 7));
        Land land = Land.create(EmbeddedCluster.lone().rest(), 0);
        for (int round = 0; round < Integer.getInteger("rounds", 15); round++) {
            List<Write> bulk = Stream.generate(() -> randomWrite(random))
                    .limit(1 + random.nextInt(25))
                    .toList();
            List<Integer> expected = IntStream.range(0, bulk.size())
                    .mapToObj(i -> apply(bulk.get(i), bulk.subList(i, bulk.size())))
                    .toList();
            assertThat(land.bulk(bulk.stream().map(Write::lines).toArray(String[]::new)))
                    .as("round %d: %s", round, bulk)
                    .isEqualTo(expected);
            assertThat(land.members()).as("round %d: %s", round, bulk).isEqualTo(model);
        }
        land.drop();
    }

    @Test
    void writersOnThreeCoordinatorsKeepFamiliesWhole() throws InterruptedException, ExecutionException {
        EmbeddedCluster cluster = EmbeddedCluster.trio();
        Land land = Land.create(cluster.rest(), 0);
        FamilyWorkload workload =
                new FamilyWorkload(land, List.of(cluster.rest(0), cluster.rest(1), cluster.rest(2)), 4);
        workload.run(Long.getLong("seed", 1), Integer.getInteger("rounds", 15), () -> {});
        workload.verify();
        land.drop();
    }

    @Test
    void writersRacingForOneIdLeaveOneCopy() {
        Land land = Land.create(EmbeddedCluster.lone().rest(), 0);
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<CompletableFuture<List<Integer>>> writes = IntStream.range(0, 30)
                    .mapToObj(n -> CompletableFuture.supplyAsync(
                            () -> land.bulk(Land.indexLines("field" + n / 10, "farm" + n, n)), threads))
                    .toList();
            assertThat(writes.stream().flatMap(write -> write.join().stream()))
                    .containsOnly(200, 201)
                    .filteredOn(status -> status == 201)
                    .hasSize(3);
        }
        assertThat(land.members()).containsOnlyKeys("field0", "field1", "field2");
        land.drop();
    }

    private static Write randomWrite(Random random) {
        String farm = "farm" + random.nextInt(5);
        String field = "field" + random.nextInt(6);
        String crop = "crop" + random.nextInt(6);
        Action put = random.nextInt(4) == 0 ? Action.REPARENT : Action.INDEX;
        long value = random.nextLong(1L << 40);
        return switch (random.nextInt(12)) {
            case 0, 1 -> new Write(Action.INDEX, farm, "", value);
            case 2 -> new Write(put, "loan0", farm, value);
            case 3, 4 ->
                new Write(Action.DELETE, List.of(farm, field, crop, "loan0").get(random.nextInt(4)), "", 0);
            case 5, 6, 7, 8 -> new Write(put, field, farm, value);
            default -> new Write(put, crop, field, value);
        };
    }

    /** The status that the rules give a write, with the rest of its bulk in view. */
    private int apply(Write write, List<Write> rest) {
        Land.Member before = model.get(write.id);
        if (before == null && write.action != Action.INDEX) {
            return 404;
        }
        if (write.action == Action.DELETE) {
            if (childrenOf(before).anyMatch(child -> child.id().startsWith("loan"))) {
                return 409;
            }
            cascade(before);
            return 200;
        }
        Optional<String> routing = routingOf(write, rest);
        if (routing.isEmpty()) {
            return 400;
        }
        if (before != null
                && Land.shardOf(before.routing()) != Land.shardOf(routing.get())
                && childrenOf(before).findAny().isPresent()) {
            return 409;
        }
        model.put(write.id, new Land.Member(write.id, write.parent, routing.get(), write.value));
        return before == null ? 201 : 200;
    }

    private Optional<String> routingOf(Write write, List<Write> rest) {
        if (!write.id.startsWith("crop")) {
            return Optional.of(write.parent.isEmpty() ? write.id : write.parent);
        }
        return Optional.ofNullable(model.get(write.parent))
                .map(Land.Member::routing)
                .or(() -> rest.stream()
                        .filter(later -> later.action == Action.INDEX && later.id.equals(write.parent))
                        .map(Write::parent)
                        .findFirst());
    }

    private void cascade(Land.Member member) {
        childrenOf(member).toList().forEach(this::cascade);
        model.remove(member.id());
    }

    private Stream<Land.Member> childrenOf(Land.Member parent) {
        return model.values().stream().filter(member -> member.parent().equals(parent.id()));
    }
}
