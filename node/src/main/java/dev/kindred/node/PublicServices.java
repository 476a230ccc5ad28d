package dev.kindred.node;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.documents.DocumentsService;
import dev.kindred.coordinator.families.FamiliesService;
import dev.kindred.coordinator.indices.DateMathInterceptor;
import dev.kindred.coordinator.indices.IndicesService;
import dev.kindred.coordinator.indices.WordLists;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.coordinator.reindex.ReindexService;
import dev.kindred.coordinator.search.SearchService;
import dev.kindred.coordinator.security.SecurityService;
import dev.kindred.coordinator.status.ClusterService;
import dev.kindred.node.analysis.TextAnalysisService;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.node.metrics.MonitoringService;
import dev.kindred.node.snapshots.SnapshotsService;
import dev.kindred.node.transport.Transport;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.routing.state.ClusterSetting;
import io.grpc.BindableService;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.util.List;
import java.util.Map;

/** Puts the public services on a node's port, each behind the checks that it needs there. */
final class PublicServices {
    private PublicServices() {}

    /**
     * Every node says how it and the cluster are, and who the caller is; only a coordinator takes other requests.
     *
     * @param checks run before every call, the last one first
     */
    static void serve(
            Cluster cluster,
            Map<ClusterSetting, String> settingDefaults,
            Transport transport,
            AnswerMemory memory,
            MonitoringService monitoring,
            SnapshotsService snapshots,
            WordLists wordLists,
            List<ServerInterceptor> checks) {
        ServerInterceptor dateMath = new DateMathInterceptor();
        for (BindableService service : List.of(
                new ClusterService(cluster, LuceneVersions.current().toString(), settingDefaults),
                new SecurityService(cluster),
                monitoring,
                ProtoReflectionServiceV1.newInstance())) {
            transport.addPublic(ServerInterceptors.intercept(ServerInterceptors.intercept(service, checks), dateMath));
        }

        List<BindableService> coordinating = List.of(
                new IndicesService(cluster, wordLists),
                new DocumentsService(cluster, memory),
                new FamiliesService(cluster, memory),
                new SearchService(cluster, transport.local(), memory),
                new ReindexService(cluster, transport.local(), settingDefaults),
                new TextAnalysisService(cluster),
                snapshots);
        boolean isCoordinator = cluster.self().getRolesList().contains(NodeRole.NODE_ROLE_COORDINATOR);
        for (BindableService service : coordinating) {
            ServerServiceDefinition served = isCoordinator
                    ? service.bindService()
                    : ServerInterceptors.intercept(
                            service, new NotCoordinator(cluster.self().getName()));
            transport.addPublic(ServerInterceptors.intercept(ServerInterceptors.intercept(served, checks), dateMath));
        }
    }

    private record NotCoordinator(String nodeName) implements ServerInterceptor {
        @Override
        public <Q, R> ServerCall.Listener<Q> interceptCall(
                ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
            throw new KindredException(
                    ErrorCode.UNSUPPORTED,
                    "the node [" + nodeName + "] lacks the coordinator role; send this request to one that has it");
        }
    }
}
