package dev.kindred.benchmarks.race;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The processes of one run, and the temporary folder that holds their data and logs. Closing stops and removes all. */
final class Launches implements AutoCloseable {
    private static final int PORTS_PER_NODE = 3;

    private final Path folder = Files.createTempDirectory("kindred-benchmark");
    private final Deque<Launched> running = new ConcurrentLinkedDeque<>();

    Launches() throws IOException {}

    /** Starts a cluster on loopback, and returns its first node, whose HTTP port is the first port. */
    Launched kindred(Path launcher, int nodes, int firstPort) {
        String masters = IntStream.range(0, nodes)
                .mapToObj(node -> "127.0.0.1:" + (firstPort + node * PORTS_PER_NODE + 1))
                .collect(Collectors.joining(","));
        List<Launched> cluster = new ArrayList<>();
        for (int node = 0; node < nodes; node++) {
            int port = firstPort + node * PORTS_PER_NODE;
            cluster.add(start(
                    "kindred-" + node,
                    List.of(
                            launcher.toString(),
                            "start",
                            "--data=" + folder.resolve("data-" + node),
                            "--http-port=" + port,
                            "--grpc-port=" + (port + 1),
                            "--raft-port=" + (port + 2),
                            "--masters=" + (nodes == 1 ? "" : masters))));
        }
        return cluster.getFirst();
    }

    Launched peer(String shellCommand) {
        return start("peer", List.of("sh", "-c", shellCommand));
    }

    Path folder() {
        return folder;
    }

    @Override
    public synchronized void close() {
        while (!running.isEmpty()) {
            running.pop().close();
        }
        try {
            if (Files.exists(folder)) {
                MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Launched start(String name, List<String> command) {
        running.push(new Launched(command, folder.resolve(name + ".log")));
        return running.getFirst();
    }
}
