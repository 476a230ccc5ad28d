package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.faults.Linearizability.Conflict;
import dev.kindred.faults.Linearizability.Operation;
import dev.kindred.faults.Linearizability.Read;
import dev.kindred.faults.Linearizability.Swap;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.Clients;
import dev.kindred.testing.processes.Eventually;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** A few documents that clients fight over with gets and conditional writes, and the history of each. */
final class Registers {
    private static final List<String> KEYS = List.of("a", "b", "c", "d");

    private final String index;
    private final Clients clients;
    private final Map<String, Queue<Operation>> histories = new HashMap<>();
    /** Every value is written once, so a value stands for the sequence number that it was stored under. */
    private final AtomicLong values = new AtomicLong();

    Registers(String index, Clients clients, Rest rest) {
        this.index = index;
        this.clients = clients;
        for (String key : KEYS) {
            rest.ok("PUT", pathOf(key), "{\"value\":0}");
            histories.put(key, new ConcurrentLinkedQueue<>());
        }
    }

    /** A copy of a history in which one read gives a value that had been replaced before the read began. */
    static List<Operation> withStaleRead(Collection<Operation> history, Random random) {
        List<Swap> swaps = history.stream()
                .filter(operation -> operation instanceof Swap && operation.end() != Linearizability.NEVER)
                .map(Swap.class::cast)
                .toList();
        Swap swap = swaps.get(random.nextInt(swaps.size()));
        List<Operation> planted = new ArrayList<>(history);
        planted.add(new Read(swap.end() + 1, swap.end() + 2, swap.expected()));
        return planted;
    }

    /** Reads a register, and mostly tries to replace what it read. */
    void step(Random random) {
        String key = KEYS.get(random.nextInt(KEYS.size()));
        read(key, random).filter(stored -> random.nextInt(4) > 0).ifPresent(stored -> swap(key, stored, random));
    }

    /** Call it once the clients have stopped. */
    void check(Random random) {
        for (String key : KEYS) {
            Eventually.holds(() -> assertThat(read(key, random)).isPresent());
            Queue<Operation> history = histories.get(key);
            assertThat(Linearizability.holds(0, history))
                    .as(() -> "register " + key + " is linearizable: " + history)
                    .isTrue();
            if (history.stream()
                    .anyMatch(operation -> operation instanceof Swap && operation.end() != Linearizability.NEVER)) {
                assertThat(Linearizability.holds(0, withStaleRead(history, random)))
                        .as("a planted stale read passes")
                        .isFalse();
            }
        }
    }

    private Optional<JsonNode> read(String key, Random random) {
        long start = System.nanoTime();
        return clients.call(random, "GET", pathOf(key), "").map(answer -> {
            assertThat(answer.status()).as(answer.text()).isEqualTo(200);
            histories.get(key).add(new Read(start, System.nanoTime(), valueOf(answer.json())));
            return answer.json();
        });
    }

    private void swap(String key, JsonNode stored, Random random) {
        long value = values.incrementAndGet();
        String condition = "?if_seq_no=" + stored.path("_seq_no") + "&if_primary_term=" + stored.path("_primary_term");
        long start = System.nanoTime();
        Optional<Rest.Answer> answer =
                clients.call(random, "PUT", pathOf(key) + condition, "{\"value\":" + value + "}");
        long end = answer.isPresent() ? System.nanoTime() : Linearizability.NEVER;
        answer.ifPresent(known -> assertThat(known.status()).as(known.text()).isIn(200, 409));
        boolean refused = answer.filter(known -> known.status() == 409).isPresent();
        histories
                .get(key)
                .add(
                        refused
                                ? new Conflict(start, end, valueOf(stored))
                                : new Swap(start, end, valueOf(stored), value));
    }

    private static long valueOf(JsonNode stored) {
        return stored.at("/_source/value").asLong();
    }

    private String pathOf(String key) {
        return "/" + index + "/_doc/" + key;
    }
}
