package dev.kindred.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Rest;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writers that create, re-parent and delete with no routing, in shuffled bulks, and retry what may have failed. Each
 * owns the fields and crops that it writes, but hangs them under anyone's, and all of them delete the same farms.
 */
final class FamilyWorkload {
    private static final int FARMS = 8;

    /** The farms below this number are never deleted. */
    private static final int LASTING_FARMS = 4;

    private static final int FIELDS_PER_WRITER = 6;
    private static final int CROPS_PER_WRITER = 10;
    private static final Duration RETRY_TIME = Duration.ofMinutes(2);

    private final Land land;
    private final List<Rest> nodes;
    private final int writers;

    /** The last acknowledged value of each document. */
    private final Map<String, Long> acknowledged = new ConcurrentHashMap<>();

    /** The fields that no delete can have reached since they were last written. */
    private final Set<String> mustExist = ConcurrentHashMap.newKeySet();

    private final AtomicLong values = new AtomicLong();

    /** The parent is empty for a farm and for a delete. */
    private record Write(String id, String parent, long value, String lines) {}

    FamilyWorkload(Land land, List<Rest> nodes, int writers) {
        this.land = land;
        this.nodes = nodes;
        this.writers = writers;
    }

    /** @param midway runs once, while the writers are at work */
    void run(long seed, int bulksPerWriter, Runnable midway) throws InterruptedException, ExecutionException {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<Future<?>> work = new ArrayList<>();
            for (int number = 0; number < writers; number++) {
                int writer = number;
                Random random = new Random(seed * 31 + writer);
                work.add(threads.submit(() -> {
                    for (int bulk = 0; bulk < bulksPerWriter; bulk++) {
                        if (writer == 0 && bulk == bulksPerWriter / 2) {
                            midway.run();
                        }
                        send(randomBulk(writer, random), random);
                    }
                }));
            }
            for (Future<?> writer : work) {
                writer.get();
            }
        }
    }

    /** No duplicate, no split family, no lost write and no half-done cascade. It empties the index. */
    void verify() {
        Map<String, Land.Member> members = land.members();
        assertThat(members.keySet()).containsAll(mustExist).anyMatch(id -> id.startsWith("crop"));
        for (Land.Member member : members.values()) {
            Land.Member parent = members.get(member.parent());
            if (member.id().startsWith("crop")) {
                assertThat(parent).as("the field of %s", member).isNotNull();
            }
            if (parent != null) {
                assertThat(Land.shardOf(member.routing()))
                        .as("%s beside %s", member, parent)
                        .isEqualTo(Land.shardOf(parent.routing()));
            }
            assertThat(member.value())
                    .as("%s", member)
                    .isGreaterThanOrEqualTo(acknowledged.getOrDefault(member.id(), 0L));
        }
        // Every document belongs to a farm, so deleting the farms must reach them all.
        land.bulk(IntStream.range(0, FARMS)
                .mapToObj(n -> Land.indexLines("farm" + n, "", 0) + Land.deleteLine("farm" + n))
                .toArray(String[]::new));
        assertThat(land.members()).isEmpty();
    }

    private List<Write> randomBulk(int writer, Random random) {
        // One write for each id, so that retrying a part of the bulk cannot reorder a document's writes.
        Map<String, Write> writes = new LinkedHashMap<>();
        for (int count = 1 + random.nextInt(12); count > 0; count--) {
            int farm = random.nextInt(FARMS);
            String field = "field" + writer + "-" + random.nextInt(FIELDS_PER_WRITER);
            String anyField = "field" + random.nextInt(writers) + "-" + random.nextInt(FIELDS_PER_WRITER);
            String crop = "crop" + writer + "-" + random.nextInt(CROPS_PER_WRITER);
            Write write = switch (random.nextInt(12)) {
                case 0 -> new Write("farm" + farm, "", 0, Land.indexLines("farm" + farm, "", 0));
                case 1 -> delete(farm < LASTING_FARMS ? crop : "farm" + farm);
                case 2 -> delete(random.nextBoolean() ? field : crop);
                case 3, 4, 5, 6 -> put(field, "farm" + farm, random);
                default -> put(crop, anyField, random);
            };
            writes.put(write.id, write);
        }
        return List.copyOf(writes.values());
    }

    private Write put(String id, String parent, Random random) {
        long value = values.incrementAndGet();
        return new Write(
                id,
                parent,
                value,
                random.nextInt(4) == 0 ? Land.reparentLines(id, parent, value) : Land.indexLines(id, parent, value));
    }

    private static Write delete(String id) {
        return new Write(id, "", 0, Land.deleteLine(id));
    }

    private void send(List<Write> bulk, Random random) {
        long deadline = System.nanoTime() + RETRY_TIME.toNanos();
        bulk.forEach(write -> mustExist.remove(write.id));
        List<Write> left = bulk;
        while (!left.isEmpty()) {
            assertThat(System.nanoTime() - deadline)
                    .as("still failing: %s", left)
                    .isNegative();
            List<Integer> statuses = attempt(nodes.get(random.nextInt(nodes.size())), left);
            List<Write> unsure = new ArrayList<>();
            for (int i = 0; i < left.size(); i++) {
                Write write = left.get(i);
                int status = statuses.get(i);
                assertThat(status).as("%s", write).isIn(200, 201, 400, 404, 409, 429, 503, 504);
                if (status >= 429) {
                    unsure.add(write);
                } else if (status < 300 && !write.parent.isEmpty()) {
                    acknowledged.put(write.id, write.value);
                    if (write.parent.startsWith("farm")
                            && Integer.parseInt(write.parent.substring(4)) < LASTING_FARMS) {
                        mustExist.add(write.id);
                    }
                }
            }
            left = unsure;
        }
    }

    private List<Integer> attempt(Rest node, List<Write> writes) {
        try {
            Rest.Answer answer = node.call(
                    "POST",
                    "/" + land.name() + "/_bulk",
                    writes.stream().map(Write::lines).collect(Collectors.joining()));
            return answer.status() == 200 ? Land.statuses(answer) : Collections.nCopies(writes.size(), answer.status());
        } catch (UncheckedIOException nodeIsDown) {
            return Collections.nCopies(writes.size(), 503);
        }
    }
}
