package dev.kindred.testing.processes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.Rest;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** A light load of writes, gets and joins on one index, of which every request must succeed at its first try. */
public final class SteadyClients implements AutoCloseable {
    public static final String MAPPINGS = """
            {"properties": {"kin": {"type": "join", "relations": {"question": "answer"}}}}""";

    private static final int CLIENTS = 3;
    private static final Duration THINK_TIME = Duration.ofMillis(200);

    private final String index;
    private final List<NodeProcess> nodes;
    private final Map<NodeProcess, ReadWriteLock> inUse = new HashMap<>();
    private final AtomicInteger families = new AtomicInteger();
    private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    private final ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    private volatile boolean stopped;

    public SteadyClients(ProcessCluster cluster, String index) {
        this.index = index;
        this.nodes = cluster.nodes();
        nodes.forEach(node -> inUse.put(node, new ReentrantReadWriteLock(true)));
        for (int client = 0; client < CLIENTS; client++) {
            String name = "c" + client;
            threads.execute(() -> run(name));
        }
    }

    /** Sends nothing to a node for a while, as a load balancer that has been told to take it out would. */
    public void avoiding(NodeProcess node, Runnable work) {
        inUse.get(node).writeLock().lock();
        try {
            work.run();
        } finally {
            inUse.get(node).writeLock().unlock();
        }
    }

    public void awaitMore(int count) {
        int goal = families.get() + count;
        Eventually.holds(
                () -> assertThat(families.get() >= goal || !failures.isEmpty()).isTrue());
        assertThat(failures).isEmpty();
    }

    /** Stops the clients, and checks that none failed and that every node has exactly their families. Returns how many. */
    public int verify() {
        close();
        assertThat(failures).isEmpty();
        for (NodeProcess node : nodes) {
            assertThat(node.rest()
                            .ok("POST", "/" + index + "/_count?preference=_only_local", join("{\"match_all\": {}}"))
                            .path("count")
                            .asInt())
                    .as("families on %s", node)
                    .isEqualTo(families.get());
        }
        return families.get();
    }

    @Override
    public void close() {
        stopped = true;
        threads.close();
    }

    private void run(String name) {
        for (int turn = 0; !stopped; turn++) {
            NodeProcess node = nodes.get(turn % nodes.size());
            if (inUse.get(node).readLock().tryLock()) {
                try {
                    writeAndRead(node.rest(), name + "-" + turn);
                } catch (AssertionError | RuntimeException e) {
                    failures.add(e);
                } finally {
                    inUse.get(node).readLock().unlock();
                }
            }
            Uninterruptibles.sleepUninterruptibly(THINK_TIME);
        }
    }

    private void writeAndRead(Rest rest, String id) {
        JsonNode bulk = rest.ok("POST", "/" + index + "/_bulk?refresh=true", """
                {"create": {"_id": "%1$s"}}
                {"kin": "question"}
                {"create": {"_id": "a%1$s"}}
                {"kin": {"name": "answer", "parent": "%1$s"}}
                """.formatted(id));
        assertThat(bulk.path("errors").asBoolean()).as("%s", bulk).isFalse();
        families.incrementAndGet();
        rest.ok("GET", "/" + index + "/_doc/" + id);
        JsonNode found = rest.ok("POST", "/" + index + "/_search", join("{\"ids\": {\"values\": [\"a" + id + "\"]}}"));
        assertThat(found.at("/_shards/failed").asInt()).as("%s", found).isZero();
        assertThat(Rest.ids(found)).containsExactly(id);
    }

    private static String join(String query) {
        return "{\"query\": {\"has_child\": {\"type\": \"answer\", \"query\": " + query + "}}}";
    }
}
