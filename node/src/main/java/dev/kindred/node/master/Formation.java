package dev.kindred.node.master;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import com.google.common.net.HostAndPort;
import dev.kindred.proto.internal.FolderIdentity;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.routing.state.ClusterMember;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;

/**
 * Decides whether a master with no log forms a cluster or joins one.
 *
 * <p>It forms one only when every listed master answers and none has ever belonged to one. A majority would not do:
 * two wiped masters would start a second cluster while the third, with the real state, was down.
 *
 * @param founders the masters of the group's first configuration
 */
record Formation(String clusterUuid, List<NodeProfile> founders) {
    /**
     * Empty while it is too early to tell.
     *
     * @param answers those of nodes that belong to no cluster, or to the one that this node should join
     * @param mayFound false while some cluster may still expect a master at this node's address
     */
    static Optional<Formation> decide(
            NodeProfile self,
            FolderIdentity identity,
            List<HostAndPort> listed,
            Map<HostAndPort, HelloResponse> answers,
            boolean mayFound) {
        if (identity.getFoundersCount() > 0) {
            return Optional.of(new Formation(identity.getClusterUuid(), identity.getFoundersList()));
        }
        String bound = identity.getClusterUuid();
        for (HelloResponse answer : answers.values()) {
            if (answer.getFoundersCount() > 0 && (bound.isEmpty() || bound.equals(answer.getClusterUuid()))) {
                return Optional.of(new Formation(answer.getClusterUuid(), answer.getFoundersList()));
            }
        }
        if (!mayFound || !bound.isEmpty() || !answers.keySet().containsAll(listed)) {
            return Optional.empty();
        }
        List<HelloResponse> all = listed.stream().map(answers::get).toList();
        Formation formation = of(listed.isEmpty() ? List.of(self) : Lists.transform(all, HelloResponse::getProfile));
        boolean allBlank =
                all.stream().allMatch(answer -> answer.getClusterUuid().isEmpty());
        return allBlank
                        && formation.isFounder(self)
                        && disagreement(listed, answers).isEmpty()
                ? Optional.of(formation)
                : Optional.empty();
    }

    /** A mistake in the nodes' settings that keeps a new cluster from forming. */
    static Optional<String> disagreement(List<HostAndPort> listed, Map<HostAndPort, HelloResponse> answers) {
        for (HostAndPort address : listed) {
            HelloResponse answer = answers.get(address);
            if (answer != null && !ClusterMember.of(answer.getProfile()).isMaster()) {
                return Optional.of(address + " is listed in --masters, but does not have the master role");
            }
            if (answer != null && answer.getMasterCount() != listed.size()) {
                return Optional.of(
                        address + " lists " + answer.getMasterCount() + " masters, and this node " + listed.size());
            }
        }
        return Optional.empty();
    }

    boolean isFounder(NodeProfile node) {
        return founders.stream().anyMatch(founder -> founder.getId().equals(node.getId()));
    }

    /** Founders that decide at the same moment agree on the UUID, since it follows from their ids. */
    private static Formation of(List<NodeProfile> masters) {
        SortedMap<String, NodeProfile> byId = new TreeMap<>();
        masters.forEach(master -> byId.put(master.getId(), master));
        return new Formation(
                UUID.nameUUIDFromBytes(String.join(",", byId.keySet()).getBytes(UTF_8))
                        .toString(),
                List.copyOf(byId.values()));
    }
}
