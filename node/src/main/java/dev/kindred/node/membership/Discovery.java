package dev.kindred.node.membership;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.net.HostAndPort;
import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.proto.internal.FolderIdentity;
import dev.kindred.proto.internal.HelloRequest;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Where the masters may be: the listed addresses, those last seen, and those that other nodes name.
 *
 * <p>Any of these may have passed to a node of another cluster. Such a stranger is reported, and nothing that it says
 * is acted on.
 */
public final class Discovery {
    private static final long GREETING_TIMEOUT_MILLIS = 1_000;

    private final NodeProfile self;
    private final DataFolder folder;
    private final List<HostAndPort> listed;
    private final NodeChannels channels;
    private final Greetings greetings;
    private volatile List<NodeProfile> rumoured = List.of();
    private volatile Map<HostAndPort, HelloResponse> answers = Map.of();

    Discovery(
            NodeProfile self, DataFolder folder, List<HostAndPort> listed, NodeChannels channels, Greetings greetings) {
        this.self = self;
        this.folder = folder;
        this.listed = listed.stream().distinct().toList();
        this.channels = channels;
        this.greetings = greetings;
    }

    /** The addresses given with {@code --masters}. One of them may be this node's own. */
    public List<HostAndPort> listed() {
        return listed;
    }

    /** Who answered the latest round of greetings, by address, apart from strangers. */
    public Map<HostAndPort, HelloResponse> answers() {
        Map<HostAndPort, HelloResponse> latest = answers;
        String own = ownCluster(latest);
        return Maps.filterValues(latest, answer -> !isStranger(answer, own));
    }

    /** Whether no existing cluster has a claim on this node's address. It is false until there has been time to tell. */
    public boolean mayFoundCluster() {
        return greetings.isUnexpected();
    }

    /** Whether the node at an address has said that it belongs to this node's cluster. */
    boolean isMember(HostAndPort address) {
        HelloResponse answer = answers().get(address);
        return answer != null && !answer.getClusterUuid().isEmpty();
    }

    /** A node with an empty folder would be admitted by any cluster, so it calls only the one that it has chosen. */
    boolean mayFollow(HostAndPort address) {
        return isBlank() ? isMember(address) : !strangers().containsKey(address);
    }

    /** Every address that a master other than this node may have. */
    Set<HostAndPort> addresses() {
        Set<HostAndPort> addresses = new LinkedHashSet<>(listed);
        for (NodeProfile master : Iterables.concat(folder.identity().getMastersList(), rumoured, inviters())) {
            if (!master.getId().equals(self.getId())) {
                addresses.add(ClusterMember.of(master).grpcAddress());
            }
        }
        answers.forEach((address, answer) -> {
            if (answer.getProfile().getId().equals(self.getId())) {
                addresses.remove(address);
            }
        });
        addresses.remove(ClusterMember.of(self).grpcAddress());
        return addresses;
    }

    /** Greets every address at once. It takes up to a second if one is silent. */
    void greet() {
        List<HostAndPort> addresses = List.copyOf(Sets.union(Set.copyOf(listed), addresses()));
        List<Outcome<HelloResponse>> outcomes = Scatter.each(addresses, this::greet);
        Map<HostAndPort, HelloResponse> answered = new LinkedHashMap<>();
        for (int i = 0; i < addresses.size(); i++) {
            if (outcomes.get(i) instanceof Outcome.Success<HelloResponse>(HelloResponse answer)) {
                answered.put(addresses.get(i), answer);
            }
        }
        answers = Collections.unmodifiableMap(answered);
        rumoured = answers().values().stream()
                .flatMap(answer -> answer.getMastersList().stream())
                .distinct()
                .toList();
    }

    /** Greets, without waiting, the addresses that did not answer. A node that starts there listens only briefly. */
    void greetSilent() {
        for (HostAndPort address : silent()) {
            var unused = PeerGrpc.newFutureStub(channels.to(address))
                    .withDeadlineAfter(GREETING_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                    .hello(greeting());
        }
    }

    /** The addresses at which nothing answered. */
    List<HostAndPort> silent() {
        return List.copyOf(Sets.difference(addresses(), answers.keySet()));
    }

    /** What to tell the operator if nodes of another cluster answer where masters should be. */
    Optional<String> strangerWarning() {
        List<String> seen = strangers().entrySet().stream()
                .map(stranger -> "node [" + stranger.getValue().getProfile().getName() + "] at " + stranger.getKey()
                        + " belongs to cluster [" + stranger.getValue().getClusterUuid() + "]")
                .toList();
        if (seen.isEmpty()) {
            return Optional.empty();
        }
        String own = ownCluster(answers);
        return Optional.of(String.join(", and ", seen)
                + (own.isEmpty()
                        ? ". This node joins none until most of its masters agree; check --masters"
                        : ", which is another cluster than this node's, [" + own + "]. This node ignores it, and keeps"
                                + " its data and the masters that it knows. Check --masters, and that node's log"));
    }

    private Map<HostAndPort, HelloResponse> strangers() {
        Map<HostAndPort, HelloResponse> latest = answers;
        String own = ownCluster(latest);
        return Maps.filterValues(latest, answer -> isStranger(answer, own));
    }

    private static boolean isStranger(HelloResponse answer, String ownCluster) {
        return !answer.getClusterUuid().isEmpty() && !answer.getClusterUuid().equals(ownCluster);
    }

    /**
     * The folder's cluster. An empty folder takes the one that most of the listed masters name, or if they name none,
     * most of the other nodes. Empty if there is no such cluster.
     */
    private String ownCluster(Map<HostAndPort, HelloResponse> answered) {
        if (!isBlank()) {
            return folder.identity().getClusterUuid();
        }
        Map<HostAndPort, String> named = Maps.filterValues(
                Maps.transformValues(answered, HelloResponse::getClusterUuid), uuid -> !uuid.isEmpty());
        Map<HostAndPort, String> ofListed = Maps.filterKeys(named, listed::contains);
        Collection<String> votes = (ofListed.isEmpty() ? named : ofListed).values();
        return votes.stream()
                .filter(uuid -> 2 * Collections.frequency(votes, uuid) > votes.size())
                .findFirst()
                .orElse("");
    }

    /** The masters that greetings have named. They are needed only until the folder remembers some. */
    private List<NodeProfile> inviters() {
        FolderIdentity identity = folder.identity();
        if (identity.getMastersCount() > 0) {
            return List.of();
        }
        return greetings.invitations().stream()
                .filter(greeting -> isBlank() || greeting.getClusterUuid().equals(identity.getClusterUuid()))
                .flatMap(
                        greeting -> Stream.concat(Stream.of(greeting.getProfile()), greeting.getMastersList().stream()))
                .filter(node -> ClusterMember.of(node).isMaster())
                .toList();
    }

    private boolean isBlank() {
        return folder.identity().getClusterUuid().isEmpty();
    }

    private HelloRequest greeting() {
        FolderIdentity identity = folder.identity();
        return HelloRequest.newBuilder()
                .setProfile(self)
                .setClusterUuid(identity.getClusterUuid())
                .addAllMasters(identity.getMastersList())
                .build();
    }

    private HelloResponse greet(HostAndPort address) {
        boolean own = address.equals(ClusterMember.of(self).grpcAddress());
        return PeerGrpc.newBlockingStub(own ? channels.local() : channels.to(address))
                .withDeadlineAfter(GREETING_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .hello(greeting());
    }
}
