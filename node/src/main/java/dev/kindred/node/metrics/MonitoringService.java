package dev.kindred.node.metrics;

import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.node.membership.HostedCopies;
import dev.kindred.node.raft.RaftHost;
import dev.kindred.node.search.ShardSearchService;
import dev.kindred.node.transport.CallTimes;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.MonitoringGrpc;
import dev.kindred.proto.v1.ScrapeRequest;
import dev.kindred.proto.v1.ScrapeResponse;
import dev.kindred.rest.http.HttpServer;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.state.ClusterView;
import io.grpc.stub.StreamObserver;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Serves the metrics of this node. No class of Micrometer is loaded before the first scrape. */
public final class MonitoringService extends MonitoringGrpc.MonitoringImplBase {
    private final ClusterView view;
    private final CallTimes calls;
    private final RaftHost raft;
    private volatile @Nullable DataMetrics data;
    private volatile ToIntFunction<ErrorCode> refusedBodies = reason -> 0;

    public MonitoringService(ClusterView view, CallTimes calls, RaftHost raft) {
        this.view = view;
        this.calls = calls;
        this.raft = raft;
    }

    /** Adds the metrics of a node that holds data. */
    public void watch(HostedCopies copies, ShardSearchService searches, MemoryBudget budget) {
        data = new DataMetrics(copies, searches, budget);
    }

    /** Includes the requests that the HTTP server rejects in the count of rejections. */
    public void watch(HttpServer http) {
        refusedBodies = http::refusedBodies;
    }

    @Override
    public void scrape(ScrapeRequest request, StreamObserver<ScrapeResponse> observer) {
        Catalog catalog = view.current().catalog();
        try (Scrape scrape = new Scrape()) {
            JvmMetrics.addTo(scrape);
            CallMetrics.addTo(scrape, calls, refusedBodies);
            RaftMetrics.addTo(scrape, raft.statuses(), catalog);
            Optional.ofNullable(data).ifPresent(metrics -> metrics.addTo(scrape, catalog));
            Replies.reply(
                    observer, ScrapeResponse.newBuilder().setText(scrape.text()).build());
        }
    }
}
