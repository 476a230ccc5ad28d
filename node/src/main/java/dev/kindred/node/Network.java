package dev.kindred.node;

import com.google.common.net.HostAndPort;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/**
 * Where a node listens, and where others find it.
 *
 * @param host the address that all three ports are bound to
 * @param advertisedHost the name or address that other nodes connect to
 */
public record Network(String host, String advertisedHost, int httpPort, int grpcPort, int raftPort) {
    public static final String LOOPBACK = "127.0.0.1";

    private static final int MAX_PORT = 65_535;

    public Network {
        for (int port : new int[] {httpPort, grpcPort, raftPort}) {
            if (port < 1 || port > MAX_PORT) {
                throw KindredException.illegalArgument("a port must be from 1 to " + MAX_PORT + ", but one is " + port);
            }
        }
        if (httpPort == grpcPort || httpPort == raftPort || grpcPort == raftPort) {
            throw KindredException.illegalArgument("the HTTP, gRPC and Raft ports must differ");
        }
    }

    public static Network freeLoopbackPorts() {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (ServerSocket http = new ServerSocket(0, 1, loopback);
                ServerSocket grpc = new ServerSocket(0, 1, loopback);
                ServerSocket raft = new ServerSocket(0, 1, loopback)) {
            return new Network(LOOPBACK, LOOPBACK, http.getLocalPort(), grpc.getLocalPort(), raft.getLocalPort());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public HostAndPort httpAddress() {
        return HostAndPort.fromParts(advertisedHost, httpPort);
    }

    public HostAndPort grpcAddress() {
        return HostAndPort.fromParts(advertisedHost, grpcPort);
    }

    InetSocketAddress bound(int port) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw KindredException.illegalArgument("the host [" + host + "] does not resolve to an address");
        }
        return address;
    }

    /** Fails with the flag to change, before anything else starts. Ratis would end the process instead. */
    void checkPortsAreFree() {
        checkFree("--http-port", httpPort);
        checkFree("--grpc-port", grpcPort);
        checkFree("--raft-port", raftPort);
    }

    private void checkFree(String flag, int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(bound(port));
        } catch (IOException e) {
            throw new KindredException(
                    ErrorCode.ILLEGAL_ARGUMENT,
                    "cannot listen on " + HostAndPort.fromParts(host, port) + " (" + e.getMessage()
                            + "); choose another with " + flag + " or --host",
                    e);
        }
    }
}
