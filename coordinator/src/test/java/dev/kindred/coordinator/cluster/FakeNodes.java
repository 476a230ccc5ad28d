package dev.kindred.coordinator.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.MasterGrpc;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.PeerGrpc;
import dev.kindred.proto.internal.ShardLeader;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.routing.state.GroupAllocation;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Three nodes a, b and c with one shard, as a coordinator elsewhere sees them. The cluster state says that a leads. */
final class FakeNodes implements NodeChannels, MasterLink {
    static final ShardId SHARD = new ShardId("books", 0);

    final ClusterView view = new ClusterView();
    final Set<String> down = ConcurrentHashMap.newKeySet();
    final Set<String> paused = ConcurrentHashMap.newKeySet();
    volatile String elected = "a";

    FakeNodes() {
        ClusterState state = ClusterState.EMPTY.withVersion(1);
        ShardRecord.Builder shard = ShardRecord.newBuilder()
                .setShard(SHARD.toRef())
                .setLeaderId("a")
                .setTerm(1);
        for (String id : List.of("a", "b", "c")) {
            state = state.withNode(ClusterMember.of(profile(id)));
            shard.addCopiesBuilder()
                    .setNodeId(id)
                    .setStage(CopyStage.COPY_STAGE_MEMBER)
                    .setServing(true);
        }
        view.publish(state.withGroups(List.of(GroupAllocation.of(shard.build())), List.of()));
    }

    static NodeProfile profile(String id) {
        return NodeProfile.newBuilder().setId(id).setName(id).setHost(id).build();
    }

    /** A call that any node answers, with its id. A paused node keeps it waiting until it is cancelled. */
    String read(Channel channel) {
        String node = channel.authority();
        while (paused.contains(node)) {
            if (Context.current().isCancelled()) {
                throw Contexts.statusFromCancelled(Context.current()).asRuntimeException();
            }
            Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(5));
        }
        if (down.contains(node)) {
            throw Status.UNAVAILABLE.asRuntimeException();
        }
        return node;
    }

    /** A call that only the leader answers. */
    String write(Channel channel) {
        if (!read(channel).equals(elected)) {
            throw new KindredException(ErrorCode.NOT_LEADER, "not the leader");
        }
        return elected;
    }

    @Override
    public Channel to(HostAndPort address) {
        return new Channel() {
            @Override
            public String authority() {
                return address.getHost();
            }

            @Override
            public <Q, A> ClientCall<Q, A> newCall(MethodDescriptor<Q, A> method, CallOptions options) {
                return new PeerCall<>(authority(), method, requireNonNull(options.getExecutor()));
            }
        };
    }

    @Override
    public Channel local() {
        throw new AssertionError("the coordinator holds no copy");
    }

    @Override
    public <T> T call(Function<MasterGrpc.MasterBlockingStub, T> call) {
        throw new KindredException(ErrorCode.NO_MASTER, "no master is known");
    }

    @Override
    public boolean isCurrent() {
        return false;
    }

    @Override
    public void awaitCurrent() {}

    /** Answers the Peer service at once, as it would after its deadline if the node is paused. */
    private final class PeerCall<Q, A> extends ClientCall<Q, A> {
        private final String node;
        private final MethodDescriptor<Q, A> method;
        private final Executor executor;

        PeerCall(String node, MethodDescriptor<Q, A> method, Executor executor) {
            this.node = node;
            this.method = method;
            this.executor = executor;
        }

        @Override
        public void start(Listener<A> listener, Metadata headers) {
            ByteString answer = method.equals(PeerGrpc.getHelloMethod())
                    ? HelloResponse.newBuilder()
                            .setProfile(profile(node))
                            .build()
                            .toByteString()
                    : ShardLeader.newBuilder()
                            .setNodeId(node.equals(elected) ? node : "")
                            .setTerm(2)
                            .build()
                            .toByteString();
            executor.execute(() -> {
                boolean silent = paused.contains(node) || down.contains(node);
                if (!silent) {
                    listener.onMessage(method.parseResponse(answer.newInput()));
                }
                listener.onClose(silent ? Status.DEADLINE_EXCEEDED : Status.OK, new Metadata());
            });
        }

        @Override
        public void request(int messages) {}

        @Override
        public void cancel(@Nullable String message, @Nullable Throwable cause) {}

        @Override
        public void halfClose() {}

        @Override
        public void sendMessage(Q request) {}
    }
}
