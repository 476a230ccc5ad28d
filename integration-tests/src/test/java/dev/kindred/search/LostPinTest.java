package dev.kindred.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.HostAndPort;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.NodeChannels;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.coordinator.search.SearchService;
import dev.kindred.node.Network;
import dev.kindred.node.membership.DataFolder;
import dev.kindred.node.membership.Greetings;
import dev.kindred.node.membership.HostedCopies;
import dev.kindred.node.membership.Membership;
import dev.kindred.node.transport.Transport;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.ReleaseRequest;
import dev.kindred.proto.internal.ShardFetchRequest;
import dev.kindred.proto.internal.ShardSearchGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.SearchRequest;
import dev.kindred.proto.v1.SearchResponse;
import dev.kindred.proto.v1.SearchTarget;
import dev.kindred.routing.state.ClusterView;
import dev.kindred.runtime.memory.HeapPlan;
import dev.kindred.runtime.memory.HeapPool;
import dev.kindred.runtime.memory.RequestBudget;
import dev.kindred.runtime.time.MonotonicClock;
import dev.kindred.testing.EmbeddedCluster;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.ForwardingClientCall.SimpleForwardingClientCall;
import io.grpc.MethodDescriptor;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A coordinator, put together from a node's parts, whose searches lose their pins between query and fetch. */
class LostPinTest {
    private final AtomicInteger pinsToLose = new AtomicInteger();

    @Test
    void aSearchStartsOverAndFailsOnlyIfItKeepsLosingThem(@TempDir Path data) throws IOException {
        Network network = Network.freeLoopbackPorts();
        ClusterView view = new ClusterView();
        try (EmbeddedCluster store = new EmbeddedCluster(1);
                DataFolder folder = DataFolder.open(data);
                Transport transport = new Transport(
                        new InetSocketAddress(network.host(), network.grpcPort()),
                        null,
                        RequestBudget.of(HeapPlan.ofJvm(), HeapPool.unlimited()))) {
            store.rest().ok("PUT", "/notes", "{\"settings\": {\"number_of_shards\": 2}}");
            store.rest().ok("POST", "/notes/_bulk?refresh=true", "{\"index\": {}}\n{\"n\": 1}\n".repeat(9));
            NodeProfile self = folder.newProfile()
                    .setName("front")
                    .setHost(network.host())
                    .setGrpcPort(network.grpcPort())
                    .addRoles(NodeRole.NODE_ROLE_COORDINATOR)
                    .build();
            List<HostAndPort> masters = List.of(HostAndPort.fromString(store.grpcAddress(0)));
            try (Membership member = new Membership(
                            self,
                            folder,
                            masters,
                            new Greetings(self, folder, masters.size(), MonotonicClock.SYSTEM),
                            view,
                            transport,
                            HostedCopies.NONE,
                            fatal -> {},
                            MonotonicClock.SYSTEM);
                    Cluster cluster = new Cluster(
                            self,
                            view,
                            losingPins(transport),
                            member.masterLink(),
                            node -> false,
                            MonotonicClock.SYSTEM)) {
                transport.add(new SearchService(
                        cluster, transport.local(), new AnswerMemory(64 << 20, HeapPool.unlimited())));
                member.start();
                SearchGrpc.SearchBlockingStub api = SearchGrpc.newBlockingStub(transport.local());
                SearchRequest all = SearchRequest.newBuilder()
                        .setTarget(SearchTarget.newBuilder()
                                .setIndices(IndexSelector.newBuilder().addNames("notes")))
                        .build();

                pinsToLose.set(1);
                SearchResponse answer = api.search(all);
                assertThat(pinsToLose.get()).isNegative();
                assertThat(answer.getHits().getHitsList()).hasSize(9);
                assertThat(answer.getShards().getFailuresList()).isEmpty();

                pinsToLose.set(Integer.MAX_VALUE);
                assertThatThrownBy(() -> api.search(all))
                        .extracting(thrown -> Statuses.toException(thrown).code())
                        .isEqualTo(ErrorCode.SEARCH_CONTEXT_NOT_FOUND);
            }
        }
    }

    private NodeChannels losingPins(NodeChannels real) {
        return new NodeChannels() {
            @Override
            public Channel local() {
                return real.local();
            }

            @Override
            public Channel to(HostAndPort address) {
                return ClientInterceptors.intercept(real.to(address), new ReleaseBeforeFetch());
            }
        };
    }

    private final class ReleaseBeforeFetch implements ClientInterceptor {
        @Override
        public <Q, R> ClientCall<Q, R> interceptCall(MethodDescriptor<Q, R> method, CallOptions options, Channel node) {
            return new SimpleForwardingClientCall<>(node.newCall(method, options)) {
                @Override
                public void sendMessage(Q request) {
                    if (request instanceof ShardFetchRequest fetch && pinsToLose.getAndDecrement() > 0) {
                        ShardSearchGrpc.newBlockingStub(node)
                                .release(ReleaseRequest.newBuilder()
                                        .addPinIds(fetch.getView().getPinId())
                                        .build());
                    }
                    super.sendMessage(request);
                }
            };
        }
    }
}
