package dev.kindred.cli.connection;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import picocli.CommandLine.Option;

/** The options that every client command takes. */
public final class ServerOptions {
    private static final int MAX_MESSAGE_BYTES = 256 << 20;

    @Option(
            names = "--server",
            paramLabel = "HOST:PORT",
            defaultValue = "${env:KINDRED_SERVER:-127.0.0.1:9300}",
            description = "The gRPC address of a coordinator. Default: ${DEFAULT-VALUE}.")
    String server;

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
        ManagedChannel channel = Grpc.newChannelBuilder("dns:///" + server, InsecureChannelCredentials.create())
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .build();
        try {
            return work.run(channel);
        } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() == Status.Code.UNAVAILABLE
                    && channel.getState(false) != ConnectivityState.READY) {
                throw new KindredException(
                        ErrorCode.NODE_UNAVAILABLE,
                        "no node answers at " + server + "; start one with 'kindred start', or name one with --server",
                        e);
            }
            throw e;
        } finally {
            channel.shutdownNow();
        }
    }
}
