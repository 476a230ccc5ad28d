package dev.kindred.cli.connection;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.proto.calls.Credentials;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ConnectivityState;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every client command takes. */
public final class ServerOptions {
    private static final int MAX_MESSAGE_BYTES = 256 << 20;
    private static final int DEFAULT_PORT = 9300;

    @Option(
            names = "--server",
            paramLabel = "HOST:PORT",
            defaultValue = "${env:KINDRED_SERVER:-127.0.0.1:9300}",
            description = "The gRPC address of a coordinator. Default: KINDRED_SERVER, or 127.0.0.1:9300.")
    String server;

    @Option(
            names = "--ca",
            paramLabel = "FILE",
            defaultValue = "${env:KINDRED_CA}",
            description = "The cluster's ca.pem, which turns TLS on. Default: KINDRED_CA.")
    @Nullable
    Path authority;

    @Option(
            names = "--key-file",
            paramLabel = "FILE",
            defaultValue = "${env:KINDRED_KEY_FILE}",
            description = "A file that holds an API key. Default: KINDRED_KEY_FILE, or the key in KINDRED_KEY.")
    @Nullable
    Path keyFile;

    /** Options for a node that this process has started. */
    public static ServerOptions at(String address) {
        ServerOptions options = new ServerOptions();
        options.server = address;
        return options;
    }

    /** Work with the cluster. */
    @FunctionalInterface
    public interface Work<T> {
        T run(Channel api) throws IOException, InterruptedException;
    }

    /** Connects, does the work, and disconnects. */
    public <T> T call(Work<T> work) throws IOException, InterruptedException {
        ManagedChannel channel = connect();
        try {
            return work.run(channel);
        } catch (StatusRuntimeException | KindredException e) {
            if (Statuses.toException(e).code() == ErrorCode.NODE_UNAVAILABLE
                    && channel.getState(false) != ConnectivityState.READY) {
                throw new KindredException(ErrorCode.NODE_UNAVAILABLE, whyUnreachable(Throwables.getRootCause(e)), e);
            }
            throw e;
        } finally {
            channel.shutdownNow();
        }
    }

    private ManagedChannel connect() throws IOException {
        HostAndPort address = address(server, "--server");
        ChannelCredentials credentials = authority == null
                ? InsecureChannelCredentials.create()
                : TlsChannelCredentials.newBuilder()
                        .trustManager(new ByteArrayInputStream(Files.readAllBytes(authority)))
                        .build();
        ManagedChannelBuilder<?> builder = Grpc.newChannelBuilderForAddress(
                        address.getHost(), address.getPort(), credentials)
                .maxInboundMessageSize(MAX_MESSAGE_BYTES);
        String key = keyFile == null ? System.getenv("KINDRED_KEY") : Files.readString(keyFile);
        if (key != null && authority != null) {
            Metadata headers = new Metadata();
            headers.put(Credentials.AUTHORIZATION, "Bearer " + key.strip());
            builder.intercept(MetadataUtils.newAttachHeadersInterceptor(headers));
        } else if (keyFile != null) {
            throw KindredException.illegalArgument("a key is sent only over TLS; give the cluster's ca.pem with --ca");
        }
        return builder.build();
    }

    private String whyUnreachable(Throwable cause) {
        if (cause instanceof ConnectException || cause instanceof UnknownHostException) {
            return "no node answers at " + server + "; start one with 'kindred start', or name one with --server";
        }
        return "cannot talk to " + server + " (" + TerminalText.oneLine(String.valueOf(cause.getMessage()), 120)
                + "); it must be a gRPC port, and "
                + (authority == null
                        ? "if security is on, --ca is needed"
                        : "--ca must be the ca.pem of a cluster with security on");
    }

    /** Reads a gRPC address from the value of an option. */
    public static HostAndPort address(String text, String option) {
        try {
            return HostAndPort.fromString(text.strip()).withDefaultPort(DEFAULT_PORT);
        } catch (IllegalArgumentException e) {
            throw new KindredException(
                    ErrorCode.ILLEGAL_ARGUMENT, "[" + text + "] in " + option + " is not HOST:PORT", e);
        }
    }
}
