package dev.kindred.security;

import com.google.common.net.HostAndPort;
import dev.kindred.node.Network;
import dev.kindred.node.Node;
import dev.kindred.node.NodeSettings;
import dev.kindred.node.transport.SecurityFolder;
import dev.kindred.proto.calls.Credentials;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.testing.Commands;
import dev.kindred.testing.Rest;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Two nodes with security on, so that internal calls and Raft cross mutual TLS. */
final class SecuredCluster implements AutoCloseable {
    final Path certificates;
    final Network network = Network.freeLoopbackPorts();
    final String adminKey;

    private final List<Node> nodes = new ArrayList<>();
    private final HttpClient https;
    private final ManagedChannel channel;

    SecuredCluster(Path folder) throws IOException {
        certificates = folder.resolve("certs");
        Commands.run("certs", certificates).ok();
        Commands.run("certs", certificates, "--name", "second").ok();
        adminKey = Files.readString(certificates.resolve("admin.key")).strip();
        List<HostAndPort> masters = List.of(network.grpcAddress());
        nodes.add(Node.start(new NodeSettings(
                folder.resolve("a"),
                "a",
                network,
                NodeSettings.ALL_ROLES,
                masters,
                "",
                certificates.resolve("node"),
                List.of())));
        nodes.add(Node.start(new NodeSettings(
                folder.resolve("b"),
                "b",
                Network.freeLoopbackPorts(),
                Set.of(NodeRole.NODE_ROLE_DATA),
                masters,
                "",
                certificates.resolve("second"),
                List.of())));
        https = HttpClient.newBuilder()
                .sslContext(SecurityFolder.read(certificates.resolve("node")).httpsContext())
                .build();
        channel = Grpc.newChannelBuilder(
                        network.grpcAddress().toString(),
                        TlsChannelCredentials.newBuilder()
                                .trustManager(certificates.resolve("ca.pem").toFile())
                                .build())
                .build();
        as(adminKey).ok("GET", "/_cluster/health?wait_for_nodes=2&timeout=90s");
    }

    Rest as(String key) {
        return withHeader("Bearer " + key);
    }

    Rest withHeader(String authorization) {
        return new Rest("https://" + network.httpAddress()).through(https, authorization);
    }

    Channel grpc(String key) {
        Metadata headers = new Metadata();
        if (key != null) {
            headers.put(Credentials.AUTHORIZATION, "Bearer " + key);
        }
        return ClientInterceptors.intercept(channel, MetadataUtils.newAttachHeadersInterceptor(headers));
    }

    Commands.Result runAsAdmin(Object... arguments) {
        Stream<Object> connection = Stream.of(
                "--server",
                network.grpcAddress(),
                "--ca",
                certificates.resolve("ca.pem"),
                "--key-file",
                certificates.resolve("admin.key"));
        return Commands.run(Stream.concat(Arrays.stream(arguments), connection).toArray());
    }

    @Override
    public void close() {
        channel.shutdownNow();
        https.shutdownNow();
        nodes.reversed().forEach(Node::close);
    }
}
