package dev.kindred.node.membership;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import com.google.common.net.HostAndPort;
import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.coordinator.cluster.Outcome;
import dev.kindred.coordinator.cluster.Scatter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.HelloRequest;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.state.ClusterMember;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Where the masters may be: the listed addresses, those last seen, and those that other nodes name. */
public final class Discovery {
    private static final long GREETING_TIMEOUT_MILLIS = 1_000;

    private final NodeProfile self;
    private final DataFolder folder;
    private final List<HostAndPort> listed;
    private final NodeChannels channels;
    private volatile List<NodeProfile> rumoured = List.of();
    private volatile Map<HostAndPort, HelloResponse> answers = Map.of();

    Discovery(NodeProfile self, DataFolder folder, List<HostAndPort> listed, NodeChannels channels) {
        this.self = self;
        this.folder = folder;
        this.listed = listed.stream().distinct().toList();
        this.channels = channels;
    }

    /** The addresses given with {@code --masters}. One of them may be this node's own. */
    public List<HostAndPort> listed() {
        return listed;
    }

    /** Who answered the latest round of greetings, by address. */
    public Map<HostAndPort, HelloResponse> answers() {
        return answers;
    }

    /** Every address that a master other than this node may have. */
    Set<HostAndPort> addresses() {
        Set<HostAndPort> addresses = new LinkedHashSet<>(listed);
        for (NodeProfile master : Iterables.concat(folder.identity().getMastersList(), rumoured)) {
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
        rumoured = answered.values().stream()
                .filter(answer -> !isForeign(answer))
                .flatMap(answer -> answer.getMastersList().stream())
                .distinct()
                .toList();
        answers = Collections.unmodifiableMap(answered);
    }

    /** Whether an answer comes from another cluster than the one that this node's folder belongs to. */
    public boolean isForeign(HelloResponse answer) {
        String own = folder.identity().getClusterUuid();
        return !own.isEmpty() && !answer.getClusterUuid().isEmpty() && !own.equals(answer.getClusterUuid());
    }

    /** The refusal that is due if most of the listed masters belong to another cluster. One stray is not enough. */
    Optional<KindredException> wrongCluster() {
        List<HelloResponse> foreign = listed.stream()
                .map(answers::get)
                .filter(Objects::nonNull)
                .filter(this::isForeign)
                .toList();
        if (2 * foreign.size()
                <= Sets.intersection(Set.copyOf(listed), addresses()).size()) {
            return Optional.empty();
        }
        return Optional.of(new KindredException(
                ErrorCode.FORBIDDEN,
                "the data folder " + folder.path() + " belongs to another cluster, ["
                        + folder.identity().getClusterUuid()
                        + "], than the masters at " + listed + ", ["
                        + foreign.getFirst().getClusterUuid()
                        + "]. Check --masters, or start with an empty data folder"));
    }

    private HelloResponse greet(HostAndPort address) {
        boolean own = address.equals(ClusterMember.of(self).grpcAddress());
        return PeerGrpc.newBlockingStub(own ? channels.local() : channels.to(address))
                .withDeadlineAfter(GREETING_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .hello(HelloRequest.getDefaultInstance());
    }
}
