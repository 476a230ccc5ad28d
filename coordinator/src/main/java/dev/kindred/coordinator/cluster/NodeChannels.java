package dev.kindred.coordinator.cluster;

import com.google.common.net.HostAndPort;
import io.grpc.Channel;

/** The ways to other nodes, and to this one. Channels are shared and cheap to ask for; callers never close them. */
public interface NodeChannels {
    /** The channel to a node's gRPC port. */
    Channel to(HostAndPort address);

    /** The channel to this node's own services, which skips the wire. */
    Channel local();
}
