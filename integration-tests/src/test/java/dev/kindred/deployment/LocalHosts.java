package dev.kindred.deployment;

import dev.kindred.client.KindredClient;
import dev.kindred.node.Network;
import dev.kindred.testing.Rest;
import dev.kindred.testing.processes.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Three nodes with every role, run from unpacked archives as they would be on three hosts. */
final class LocalHosts implements AutoCloseable {
    /** The second would run a command or split a path if it were ever taken for anything but text. */
    static final List<String> NAMES = List.of("a", "b $(exit 3); 'x' \"y\" *?#&", "c");

    private static final Path REPLACE_NODE =
            Path.of("src/test/resources/deployment/replace-node").toAbsolutePath();

    private final Path site;
    private final Shell shell;
    private final List<Network> networks = new ArrayList<>();

    LocalHosts(Path site) throws IOException {
        this.site = site;
        this.shell = new Shell(
                site,
                Map.of(
                        "KINDRED_HEAP",
                        "384m",
                        "KINDRED_JAVA_OPTS",
                        Shell.LIGHT_JVM,
                        "XDG_STATE_HOME",
                        site.toString()));
        NAMES.forEach(name -> networks.add(freeNetwork()));
        for (String name : NAMES) {
            Network network = network(name);
            Rest.JSON.writeValue(
                    Files.createDirectories(folder(name)).resolve("config.yaml").toFile(),
                    Map.of(
                            "name",
                            name,
                            "http-port",
                            network.httpPort(),
                            "grpc-port",
                            network.grpcPort(),
                            "raft-port",
                            network.raftPort(),
                            "masters",
                            grpcAddresses()));
        }
    }

    void install(Release release) throws IOException {
        release.unpackInto(site.resolve(release.version()));
    }

    void start(Release release) {
        NAMES.forEach(name -> shell.run("bash", REPLACE_NODE, site, name, Network.LOOPBACK, release.version())
                .ok());
    }

    Shell.Outcome upgradeTo(Release release, String... options) {
        List<Object> command = new ArrayList<>();
        Collections.addAll(
                command, site.resolve(release.version()).resolve("deploy/rolling-upgrade"), "hosts", release.version());
        networks.forEach(network -> Collections.addAll(command, "--url", "http://" + network.httpAddress()));
        command.addAll(List.of(options));
        Collections.addAll(command, "--", "bash", REPLACE_NODE, site);
        return shell.run(command);
    }

    /** Runs a node with an empty folder until it exits. */
    Shell.Outcome joinWith(Release release) {
        Network network = freeNetwork();
        return shell.run(
                site.resolve(release.version()).resolve("bin/kindred"),
                "start",
                "--data=newcomer",
                "--roles=data",
                "--http-port=" + network.httpPort(),
                "--grpc-port=" + network.grpcPort(),
                "--raft-port=" + network.raftPort(),
                "--masters=" + String.join(",", grpcAddresses()));
    }

    /** The next replacement works. The one after it stops its node, and then fails. */
    void failSecondReplacement() throws IOException {
        Files.createFile(site.resolve("fail-next"));
    }

    ClusterWatch watchThrough(String name) {
        return new ClusterWatch(new Rest("http://" + network(name).httpAddress()));
    }

    KindredClient.Builder client() {
        return KindredClient.builder(grpcAddresses().toArray(String[]::new));
    }

    private List<String> grpcAddresses() {
        return networks.stream()
                .map(network -> network.grpcAddress().toString())
                .toList();
    }

    private static Network freeNetwork() {
        return new Network(
                Network.LOOPBACK,
                Network.LOOPBACK,
                NodeProcess.freePort(),
                NodeProcess.freePort(),
                NodeProcess.freePort());
    }

    private Network network(String name) {
        return networks.get(NAMES.indexOf(name));
    }

    private Path folder(String name) {
        return site.resolve("nodes").resolve(name);
    }

    @Override
    public void close() throws IOException {
        for (String name : NAMES) {
            Path pidFile = folder(name).resolve("pid");
            if (Files.exists(pidFile)) {
                ProcessHandle.of(Long.parseLong(Files.readString(pidFile).strip()))
                        .ifPresent(node -> {
                            node.destroyForcibly();
                            node.onExit().orTimeout(1, TimeUnit.MINUTES).join();
                        });
            }
        }
    }
}
