package dev.kindred.testing.processes;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.Rest;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;

/** Sends requests to whichever nodes seem to be up, as an application with a list of addresses would. */
public final class Clients {

    /** Short, so that a node that is cut off keeps being asked, and gets its chance to answer wrongly. */
    private static final Duration SHUNNED_FOR = Duration.ofSeconds(3);

    private final ProcessCluster cluster;
    private final Duration timeout;
    private final Map<NodeProcess, Long> shunnedUntilNanos = new ConcurrentHashMap<>();

    public Clients(ProcessCluster cluster, Duration timeout) {
        this.cluster = cluster;
        this.timeout = timeout;
    }

    /** Whether a status leaves it open if the request took effect. Any other failure, 500 included, is the server's fault. */
    public static boolean isInDoubt(int status) {
        return status == 503 || status == 504 || status == 408 || status == 429;
    }

    /** Empty if the outcome is unknown. */
    public Optional<Rest.Answer> call(Random random, String method, String path, String body) {
        long now = System.nanoTime();
        List<NodeProcess> nodes = cluster.running().stream()
                .filter(node -> shunnedUntilNanos.getOrDefault(node, now) - now <= 0)
                .toList();
        if (nodes.isEmpty()) {
            Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(200));
            return Optional.empty();
        }
        NodeProcess node = nodes.get(random.nextInt(nodes.size()));
        try {
            return Optional.of(node.rest(timeout).call(method, path, body))
                    .filter(answer -> !isInDoubt(answer.status()));
        } catch (UncheckedIOException e) {
            shunnedUntilNanos.put(node, System.nanoTime() + SHUNNED_FOR.toNanos());
            return Optional.empty();
        }
    }
}
