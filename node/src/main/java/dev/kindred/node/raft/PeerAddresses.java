package dev.kindred.node.raft;

import com.google.common.net.HostAndPort;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.thirdparty.io.grpc.EquivalentAddressGroup;
import org.apache.ratis.thirdparty.io.grpc.NameResolver;
import org.apache.ratis.thirdparty.io.grpc.NameResolverProvider;
import org.apache.ratis.thirdparty.io.grpc.NameResolverRegistry;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.StatusOr;
import org.jspecify.annotations.Nullable;

/**
 * Finds a peer by its id, so that a node may come back at another address.
 *
 * <p>Ratis keeps the first address that it sees for a peer, and takes a new one for no change of membership. So logs
 * name a peer as {@code kindred://host:port/id}, and the address in that name counts only until a newer one is learnt.
 * There is one instance, because gRPC's registry of resolvers belongs to the process.
 */
final class PeerAddresses extends NameResolverProvider {
    private static final String SCHEME = "kindred";
    private static final PeerAddresses INSTANCE = new PeerAddresses();

    static {
        NameResolverRegistry.getDefaultRegistry().register(INSTANCE);
    }

    private final Map<String, Member> learnt = new ConcurrentHashMap<>();
    private final Set<Resolver> resolvers = ConcurrentHashMap.newKeySet();

    private PeerAddresses() {}

    static PeerAddresses instance() {
        return INSTANCE;
    }

    static RaftPeer toPeer(Member member) {
        String address = SCHEME + "://" + HostAndPort.fromParts(member.host(), member.port()) + "/" + member.id();
        return RaftPeer.newBuilder().setId(member.id()).setAddress(address).build();
    }

    Member toMember(RaftPeer peer) {
        return newest(parse(URI.create(peer.getAddress())));
    }

    void learn(Member member) {
        if (!member.equals(learnt.put(member.id(), member))) {
            resolvers.stream()
                    .filter(resolver -> resolver.logged.id().equals(member.id()))
                    .forEach(Resolver::refresh);
        }
    }

    @Override
    public @Nullable NameResolver newNameResolver(URI target, NameResolver.Args arguments) {
        return SCHEME.equals(target.getScheme()) ? new Resolver(parse(target)) : null;
    }

    @Override
    public String getDefaultScheme() {
        return SCHEME;
    }

    @Override
    protected boolean isAvailable() {
        return true;
    }

    @Override
    protected int priority() {
        return 0;
    }

    private Member newest(Member logged) {
        return learnt.getOrDefault(logged.id(), logged);
    }

    private static Member parse(URI target) {
        HostAndPort address = HostAndPort.fromString(target.getAuthority());
        return new Member(target.getPath().substring(1), address.getHost(), address.getPort());
    }

    private final class Resolver extends NameResolver {
        private final Member logged;
        private volatile @Nullable Coalescer<Boolean> lookUps;

        Resolver(Member logged) {
            this.logged = logged;
        }

        @Override
        public String getServiceAuthority() {
            Member member = newest(logged);
            return HostAndPort.fromParts(member.host(), member.port()).toString();
        }

        @Override
        public void start(Listener2 listener) {
            lookUps = new Coalescer<>(() -> lookUp(listener));
            resolvers.add(this);
            refresh();
        }

        @Override
        public void refresh() {
            Coalescer<Boolean> started = lookUps;
            if (started != null) {
                started.request();
            }
        }

        @Override
        public void shutdown() {
            resolvers.remove(this);
        }

        private boolean lookUp(Listener2 listener) {
            Member member = newest(logged);
            try {
                List<EquivalentAddressGroup> addresses = Arrays.stream(InetAddress.getAllByName(member.host()))
                        .map(address -> new EquivalentAddressGroup(new InetSocketAddress(address, member.port())))
                        .toList();
                listener.onResult(ResolutionResult.newBuilder()
                        .setAddressesOrError(StatusOr.fromValue(addresses))
                        .build());
                return true;
            } catch (UnknownHostException e) {
                listener.onError(Status.UNAVAILABLE.withCause(e));
                return false;
            }
        }
    }
}
