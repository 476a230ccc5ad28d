package dev.kindred.clienttests.harness;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** {@code kindred start} in a JVM of its own, so that none of its libraries meets a client's. */
public final class KindredProcess implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final Duration START_TIMEOUT = Duration.ofMinutes(2);
    /** Below the range that the system gives to outgoing connections, so that a port stays free until it is bound. */
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(25_000);

    private final Process process;
    private final int port;

    private KindredProcess(Process process, int port) {
        this.process = process;
        this.port = port;
    }

    /** Starts a lone node with some options of {@code start}, and waits until it is ready. */
    public static KindredProcess start(Path folder, String... options) throws IOException, InterruptedException {
        int port = freePort();
        Path log = folder.resolve("kindred.log");
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "--enable-native-access=ALL-UNNAMED",
                "--class-path=" + requireNonNull(System.getProperty("kindred.classpath"), "kindred.classpath"),
                "dev.kindred.cli.Kindred",
                "start",
                "--data=" + folder.resolve("data"),
                "--http-port=" + port,
                "--grpc-port=" + freePort(),
                "--raft-port=" + freePort());
        builder.command().addAll(List.of(options));
        KindredProcess kindred = new KindredProcess(
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start(), port);
        Runtime.getRuntime().addShutdownHook(new Thread(kindred::close));
        Instant deadline = Instant.now().plus(START_TIMEOUT);
        while (!kindred.answers("/_cluster/health?wait_for_nodes=1")) {
            if (!kindred.process.isAlive() || Instant.now().isAfter(deadline)) {
                kindred.close();
                throw new IOException("Kindred did not start:\n" + Files.readString(log));
            }
            Thread.sleep(200);
        }
        return kindred;
    }

    public String address() {
        return HOST + ":" + port;
    }

    public String url() {
        return "http://" + address();
    }

    /** The body of a GET, for a look at the server that does not go through the client under test. */
    public String get(String path) throws IOException, InterruptedException {
        return send(path).body();
    }

    private boolean answers(String path) throws InterruptedException {
        try {
            return send(path).statusCode() == 200;
        } catch (IOException notListeningYet) {
            return false;
        }
    }

    private HttpResponse<String> send(String path) throws IOException, InterruptedException {
        try (HttpClient http =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
            return http.send(
                    HttpRequest.newBuilder(URI.create(url() + path))
                            .timeout(START_TIMEOUT)
                            .build(),
                    HttpResponse.BodyHandlers.ofString());
        }
    }

    private static int freePort() throws IOException {
        InetAddress host = InetAddress.getLoopbackAddress();
        while (true) {
            try (ServerSocket socket = new ServerSocket(NEXT_PORT.getAndIncrement(), 1, host)) {
                return socket.getLocalPort();
            } catch (BindException taken) {
                // Try the next one.
            }
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
