package dev.kindred.routing.state;

import com.google.common.net.HostAndPort;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.NodeRecord;
import dev.kindred.proto.v1.NodeRole;
import java.util.function.UnaryOperator;

/** A node as the cluster state knows it. It stays a member for a while after it is lost. */
public record ClusterMember(NodeRecord record) {
    public static ClusterMember of(NodeProfile profile) {
        return new ClusterMember(NodeRecord.newBuilder().setProfile(profile).build());
    }

    public NodeProfile profile() {
        return record.getProfile();
    }

    public String id() {
        return profile().getId();
    }

    public String name() {
        return profile().getName();
    }

    public String host() {
        return profile().getHost();
    }

    public int raftPort() {
        return profile().getRaftPort();
    }

    public HostAndPort grpcAddress() {
        return HostAndPort.fromParts(host(), profile().getGrpcPort());
    }

    public String zone() {
        return profile().getZone();
    }

    public LuceneVersion luceneVersion() {
        return LuceneVersion.parse(profile().getLuceneVersion());
    }

    public boolean isMaster() {
        return profile().getRolesList().contains(NodeRole.NODE_ROLE_MASTER);
    }

    public boolean holdsData() {
        return profile().getRolesList().contains(NodeRole.NODE_ROLE_DATA);
    }

    public boolean isAlive() {
        return !record.hasLostAtMillis();
    }

    /** Whether the node is alive and has not been asked to give up its leaderships. */
    public boolean mayLead() {
        return isAlive() && !record.getYielding() && !record.getDraining();
    }

    public ClusterMember with(UnaryOperator<NodeRecord.Builder> edit) {
        return new ClusterMember(edit.apply(record.toBuilder()).build());
    }
}
