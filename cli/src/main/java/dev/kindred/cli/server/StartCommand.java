package dev.kindred.cli.server;

import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.rest.dialect.Dialect;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kindred start}. */
@Command(
        name = "start",
        description = "Runs a node in the foreground. With no --masters it is a cluster of one.",
        defaultValueProvider = Configuration.class,
        footerHeading =
                "%nEvery option can also be a variable (KINDRED_HTTP_PORT) or a key in the --config file (http-port).%n%nExamples:%n",
        footer = {
            "  kindred start",
            "  kindred start --name a --data data/a --masters 127.0.0.1:9300,127.0.0.1:9301,127.0.0.1:9302"
        })
public final class StartCommand implements Callable<Integer> {
    private static final int RAFT_PORT_OFFSET = 100;

    @Option(names = Configuration.OPTION, paramLabel = "FILE", description = "A YAML file of options.")
    @Nullable
    Path config;

    @Option(names = "--data", paramLabel = "DIR", description = "Where the node keeps its data. Default: data.")
    Path data = Path.of("data");

    @Option(names = "--name", paramLabel = "NAME", description = "The node's name. Default: one made from its id.")
    String name = "";

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on. Default: 127.0.0.1.")
    String host = Network.LOOPBACK;

    @Option(
            names = "--advertised-host",
            paramLabel = "HOST",
            description = "Where other nodes find this one. Default: --host, or the machine's name if that is 0.0.0.0.")
    @Nullable
    String advertisedHost;

    @Option(names = "--http-port", paramLabel = "PORT", description = "The REST port. Default: 9200.")
    int httpPort = 9200;

    @Option(
            names = "--grpc-port",
            paramLabel = "PORT",
            description = "The gRPC port, for clients and other nodes. Default: 9300.")
    int grpcPort = 9300;

    @Option(
            names = "--raft-port",
            paramLabel = "PORT",
            description = "The replication port. Default: the gRPC port + 100.")
    @Nullable
    Integer raftPort;

    @Option(
            names = "--roles",
            paramLabel = "ROLE",
            split = ",",
            description = "Any of master, data and coordinator. Default: all.")
    List<Role> roles = List.of(Role.values());

    @Option(
            names = "--masters",
            paramLabel = "HOST:PORT",
            split = ",",
            description = "The gRPC addresses of the masters, the same on every node.")
    List<String> masters = List.of();

    @Option(
            names = "--zone",
            paramLabel = "ZONE",
            description = "The rack or zone. Copies of a shard are spread over zones.")
    String zone = "";

    @Option(
            names = "--security",
            paramLabel = "DIR",
            description = "A node's folder from 'kindred certs'. It turns on TLS and API keys.")
    @Nullable
    Path security;

    @Option(
            names = "--snapshot-paths",
            paramLabel = "DIR",
            split = ",",
            description = "The shared folders that snapshot repositories must be inside. Default: none.")
    List<Path> snapshotPaths = List.of();

    @Option(
            names = "--word-lists",
            paramLabel = "DIR",
            description =
                    "The folder of the stop words, synonyms and other files that analyzers may name. Default: none.")
    @Nullable
    Path wordLists;

    @Option(
            names = "--destructive-requires-query",
            arity = "1",
            paramLabel = "BOOL",
            description =
                    "This node's default for the cluster setting action.destructive_requires_query. Default: false.")
    boolean destructiveRequiresQuery;

    @Option(
            names = "--dialect",
            paramLabel = "DIALECT",
            description =
                    "What the REST port presents itself as: opensearch, elasticsearch-7 or elasticsearch-8. Default: opensearch.")
    String dialect = Dialect.OPENSEARCH.toString();

    @Option(names = "--insecure", description = "Allow an address other than loopback with security off.")
    boolean insecure;

    enum Role {
        MASTER,
        DATA,
        COORDINATOR
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        throw new ForegroundNode(Node.start(settings()), () -> {}).awaitFatalFailure();
    }

    NodeSettings settings() throws UnknownHostException {
        if (security == null && !insecure && !InetAddress.getByName(host).isLoopbackAddress()) {
            throw KindredException.illegalArgument(
                    "on " + host
                            + " anyone who can reach this node could read and delete its data; turn security on with 'kindred certs' and --security, or accept that with --insecure");
        }
        Network network = new Network(
                host, advertisedHost(), httpPort, grpcPort, raftPort == null ? grpcPort + RAFT_PORT_OFFSET : raftPort);
        return new NodeSettings(
                data,
                name,
                network,
                roles.stream()
                        .map(role -> NodeRole.valueOf("NODE_ROLE_" + role))
                        .collect(Collectors.toSet()),
                masters.stream()
                        .filter(master -> !master.isBlank())
                        .map(master -> ServerOptions.address(master, "--masters"))
                        .toList(),
                zone,
                security,
                snapshotPaths.stream()
                        .filter(path -> !path.toString().isBlank())
                        .toList(),
                destructiveRequiresQuery,
                Dialect.named(dialect),
                wordLists);
    }

    private String advertisedHost() throws UnknownHostException {
        if (advertisedHost != null) {
            return advertisedHost;
        }
        return InetAddress.getByName(host).isAnyLocalAddress()
                ? InetAddress.getLocalHost().getHostName()
                : host;
    }
}
