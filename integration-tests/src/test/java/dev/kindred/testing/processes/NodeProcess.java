package dev.kindred.testing.processes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.testing.Rest;
import io.grpc.Channel;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One node in a JVM of its own, with a 512 MB heap. It keeps its folder and its ports when it is started again. */
public final class NodeProcess {
    /** Below the range that the system gives to outgoing connections, so that a port stays free while its node is down. */
    private static final int LOWEST_PORT = 12_000;

    private static final int PORT_COUNT = 8_000;
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORT_COUNT));

    private final NodeSpec spec;
    private final int number;
    private final Path folder;
    private final Supplier<List<NodeProcess>> masters;
    private volatile Ports ports = Ports.free();
    private volatile @Nullable Process process;
    private volatile NodeProgram program = NodeProgram.underTest();
    private volatile @Nullable SimulatedDisk disk;
    private @Nullable ManagedChannel channel;

    private record Ports(int http, int grpc, int raft) {
        static Ports free() {
            return new Ports(freePort(), freePort(), freePort());
        }
    }

    NodeProcess(NodeSpec spec, int number, Path folder, Supplier<List<NodeProcess>> masters) {
        this.spec = spec;
        this.number = number;
        this.folder = folder;
        this.masters = masters;
    }

    public String name() {
        return spec.name();
    }

    /** The node's data folder. */
    public Path data() {
        return folder.resolve("data");
    }

    /** Puts the data folder on a simulated disk, from the next start on. */
    public NodeProcess simulateDisk() {
        disk = new SimulatedDisk(data(), folder.resolve("disk"));
        return this;
    }

    public SimulatedDisk disk() {
        return requireNonNull(disk, "the disk is not simulated");
    }

    /** Sets what the node runs from its next start on. */
    public NodeProcess install(NodeProgram newProgram) {
        program = newProgram;
        return this;
    }

    /** Everything that the node has printed, in all its runs. */
    public String log() {
        try {
            return Files.exists(logFile()) ? new String(Files.readAllBytes(logFile()), UTF_8) : "";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Rest rest() {
        return new Rest("http://127.0.0.1:" + ports.http());
    }

    public Rest rest(Duration timeout) {
        return new Rest(rest().url(), timeout);
    }

    public String grpcAddress() {
        return "127.0.0.1:" + ports.grpc();
    }

    /** A channel that outlasts restarts of the node. Ask for it before each call, so that it reconnects at once. */
    public synchronized Channel grpc() {
        if (channel == null) {
            channel = Grpc.newChannelBuilder(grpcAddress(), InsecureChannelCredentials.create())
                    .maxInboundMessageSize(Integer.MAX_VALUE)
                    .build();
        }
        channel.resetConnectBackoff();
        return channel;
    }

    public long pid() {
        return requireNonNull(process).pid();
    }

    public boolean isRunning() {
        Process running = process;
        return running != null && running.isAlive();
    }

    /** Launches the process, and returns without waiting for it. */
    public NodeProcess start() {
        assertThat(isRunning()).as("%s is running already", name()).isFalse();
        try {
            Path hosts = Files.writeString(Files.createDirectories(folder).resolve("hosts"), Wiring.hostsFile(number));
            ProcessBuilder builder = new ProcessBuilder(command(hosts))
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(logFile().toFile()));
            if (disk != null) {
                builder.environment().putAll(disk().attach());
            }
            process = builder.start();
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Waits until the node answers over HTTP, which it does before it has found a master. */
    public NodeProcess awaitListening() {
        Eventually.holds(() -> {
            if (!isRunning()) {
                throw new IllegalStateException(name() + " is not running:\n" + log());
            }
            rest(Duration.ofSeconds(10)).call("GET", "/");
        });
        return this;
    }

    /** SIGKILL. It does nothing to a node that is not running. */
    public void kill() {
        Process running = process;
        if (running != null) {
            running.destroyForcibly();
            awaitExit();
        }
    }

    /** SIGTERM. Returns the exit code. */
    public int terminate() {
        beginTermination();
        return awaitExit();
    }

    /** SIGTERM, without waiting. */
    public void beginTermination() {
        requireNonNull(process).destroy();
    }

    public int awaitExit() {
        Process running = requireNonNull(process);
        running.onExit()
                .completeOnTimeout(running, Eventually.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        assertThat(running.isAlive()).as("%s is still running", name()).isFalse();
        return running.exitValue();
    }

    /** SIGSTOP. */
    public void pause() {
        signal("STOP");
    }

    /** SIGCONT. */
    public void resume() {
        signal("CONT");
    }

    /** Kills the node if it runs, starts it, and waits until it listens. */
    public NodeProcess restart() {
        kill();
        return start().awaitListening();
    }

    /** Kills the node if it runs, and deletes its data folder. */
    public NodeProcess wipe() {
        kill();
        if (disk != null) {
            disk().writeBack();
        }
        try {
            MoreFiles.deleteRecursively(data(), RecursiveDeleteOption.ALLOW_INSECURE);
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return name();
    }

    int number() {
        return number;
    }

    int raftPort() {
        return ports.raft();
    }

    List<Integer> clusterPorts() {
        return List.of(ports.grpc(), ports.raft());
    }

    void takeNewPorts() {
        close();
        ports = Ports.free();
    }

    synchronized void close() {
        kill();
        if (channel != null) {
            channel.shutdownNow();
            channel = null;
        }
    }

    private List<String> command(Path hosts) {
        List<String> command = program.with("-Djdk.net.hosts.file=" + hosts).command("start");
        Collections.addAll(
                command, "--name=" + name(), "--data=" + data(), "--roles=" + spec.roles(), "--zone=" + spec.zone());
        Collections.addAll(
                command, "--http-port=" + ports.http(), "--grpc-port=" + ports.grpc(), "--raft-port=" + ports.raft());
        command.add("--advertised-host=" + Wiring.hostName(number));
        masters.get()
                .forEach(master ->
                        command.add("--masters=" + Wiring.hostName(master.number) + ":" + master.ports.grpc()));
        return command;
    }

    private Path logFile() {
        return folder.resolve("log");
    }

    private void signal(String name) {
        try {
            Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid()).start();
            assertThat(Uninterruptibles.getUninterruptibly(kill.onExit()).exitValue())
                    .as("SIG%s to %s", name, name())
                    .isZero();
        } catch (IOException | ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    public static int freePort() {
        IOException last = null;
        for (int attempt = 0; attempt < PORT_COUNT; attempt++) {
            try (ServerSocket socket = new ServerSocket(
                    LOWEST_PORT + NEXT_PORT.getAndIncrement() % PORT_COUNT, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                last = taken;
            }
        }
        throw new IllegalStateException("no port is free", last);
    }
}
